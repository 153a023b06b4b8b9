"""The routes under /v1/jobs."""

from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import PlainTextResponse

from app.api import schemas, stored
from app.api.access import Owner
from app.api.openapi import SUBMISSION, event_stream, problems
from app.api.parsing import Envelope, export_game, parse_job
from app.api.service import TheService
from app.api.stored import Exact, IdempotencyKey, LastEventId, Wait, json_response
from tasks.store.records import StoredJob

router = APIRouter(
    prefix="/v1/jobs", tags=["jobs"], responses=problems(401, 403, 404, 422, 429, 503)
)
TheJob = Annotated[StoredJob, Depends(stored.finder("job"))]


@router.post(
    "",
    status_code=202,
    response_model=schemas.Job,
    response_description="Accepted, and not yet finished. `Location` has its address.",
    responses={
        200: {"model": schemas.Job, "description": "Finished within `wait`."},
        **problems(413),
    },
    openapi_extra=SUBMISSION,
)
async def submit_job(
    request: Request,
    service: TheService,
    owner: Owner,
    wait: Wait = 0,
    idempotency_key: IdempotencyKey = None,
    exact: Exact = True,
) -> Response:
    """Start solving a game.

    With `wait`, a job that ends in time comes back at once, with 200. Otherwise the reply is 202:
    follow the job with `GET /v1/jobs/{id}?wait=10` until `stop_reason` is set, or stream its
    events. The answer is `best`, and `best.certified` says that it is proved.
    """
    return await stored.submit(request, service, owner, wait, idempotency_key, exact, parse_job)


@router.get("/{id}", response_model=schemas.Job)
async def get_job(
    request: Request, job: TheJob, service: TheService, wait: Wait = 0, exact: Exact = True
) -> Response:
    """The job, with its best profile so far."""
    return await stored.shown(service, await stored.awaited(request, service, job, wait), exact)


@router.get("/{id}/events", response_class=Response, responses=event_stream("JobEvent"))
async def get_events(
    job: TheJob, service: TheService, last_event_id: LastEventId = 0, exact: Exact = True
) -> Response:
    """Server-sent events: `progress` and `equilibrium` as they come, then `done` with the job."""
    return stored.events(service, job, last_event_id, exact)


@router.get("/{id}/trace", response_model=schemas.Trace)
async def get_trace(job: TheJob, service: TheService) -> Response:
    """Every reported improvement so far."""
    points = b",".join(await service.store.event_data(job, "progress"))
    return json_response(b'{"points":[%s]}' % points)


@router.get(
    "/{id}/game",
    response_model=schemas.AnyGame,
    responses={200: {"content": {"text/plain": {}}}, **problems(413)},
)
async def get_game(
    request: Request,
    job: TheJob,
    service: TheService,
    format: Literal["json", "nfg", "efg"] = "json",
) -> Response:
    """The game as it was read, exactly: as JSON, or for Gambit as .nfg, or a tree as .efg."""
    media_type = "application/json" if format == "json" else "text/plain"
    envelope = Envelope([("format", format)])
    chunks = service.store.game_chunks(job)
    content = await service.intake.read(request, job.owner, chunks, envelope, export_game)
    return Response(content, media_type=media_type, headers={"X-Content-Type-Options": "nosniff"})


@router.get("/{id}/game.nfg", response_class=PlainTextResponse, responses=problems(413))
async def get_nfg(request: Request, job: TheJob, service: TheService) -> Response:
    """The game as an .nfg file for Gambit."""
    return await get_game(request, job, service, "nfg")


@router.post("/{id}/cancel", response_model=schemas.Job)
async def cancel_job(job: TheJob, service: TheService, exact: Exact = True) -> Response:
    """Stop the job and keep its best profile. A finished job stays as it is."""
    return await stored.shown(service, await stored.cancelled(service, job), exact)


@router.delete("/{id}", status_code=204)
async def delete_job(job: TheJob, service: TheService) -> None:
    """Stop the job and forget it."""
    await stored.forget(service, job)
