"""The routes under /v1/jobs."""

from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import PlainTextResponse

from app.api import schemas, stored
from app.api.access import Owner
from app.api.openapi import SUBMISSION, problems
from app.api.parsing import Envelope, export_game, parse_job
from app.api.service import TheService
from app.api.stored import IdempotencyKey, LastEventId, Wait, json_response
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
) -> Response:
    """Post a game."""
    return await stored.submit(request, service, owner, wait, idempotency_key, parse_job)


@router.get("/{id}", response_model=schemas.Job)
async def get_job(request: Request, job: TheJob, service: TheService, wait: Wait = 0) -> Response:
    """The job, with its best profile so far."""
    return json_response(
        await service.store.render(await stored.awaited(request, service, job, wait))
    )


@router.get("/{id}/events", response_class=Response, responses=stored.EVENT_RESPONSES)
async def get_events(job: TheJob, service: TheService, last_event_id: LastEventId = 0) -> Response:
    """Server-sent events: `progress` and `equilibrium` as they come, then `done` with the job."""
    return stored.events(service, job, last_event_id)


@router.get("/{id}/trace", response_model=schemas.Trace)
async def get_trace(job: TheJob, service: TheService) -> Response:
    """Every reported improvement so far."""
    points = b",".join(await service.store.event_data(job, "progress"))
    return json_response(b'{"points":[%s]}' % points)


@router.get(
    "/{id}/game",
    response_model=schemas.Game,
    responses={200: {"content": {"text/plain": {}}}, **problems(413)},
)
async def get_game(
    job: TheJob, service: TheService, format: Literal["json", "nfg"] = "json"
) -> Response:
    """The game as it was read, exactly: as JSON, or as an .nfg file for Gambit."""
    media_type = "application/json" if format == "json" else "text/plain"
    envelope = Envelope(content_type=media_type)
    content = await service.intake.read(service.store.game_chunks(job), envelope, export_game)
    return Response(content, media_type=media_type, headers={"X-Content-Type-Options": "nosniff"})


@router.get("/{id}/game.nfg", response_class=PlainTextResponse, responses=problems(413))
async def get_nfg(job: TheJob, service: TheService) -> Response:
    """The game as an .nfg file for Gambit."""
    return await get_game(job, service, "nfg")


@router.post("/{id}/cancel", response_model=schemas.Job)
async def cancel_job(job: TheJob, service: TheService) -> Response:
    """Stop the job and keep its best profile. A finished job stays as it is."""
    return json_response(await service.store.render(await stored.cancelled(service, job)))


@router.delete("/{id}", status_code=204)
async def delete_job(job: TheJob, service: TheService) -> None:
    """Stop the job and forget it."""
    await stored.forget(service, job)
