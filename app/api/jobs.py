"""The routes under /v1/jobs."""

import asyncio
import logging
import re
from typing import Annotated, Literal

import msgspec
from fastapi import APIRouter, Depends, Header, HTTPException, Path, Query, Request, Response
from fastapi.responses import PlainTextResponse
from sse_starlette import EventSourceResponse

from app.api import schemas
from app.api.access import Owner
from app.api.events import stream_events
from app.api.intake import HEAVY_BYTES
from app.api.openapi import SUBMISSION, problems
from app.api.parsing import Envelope, export_game, parse_job
from app.api.problems import RETRY_SOON
from app.api.service import Service, TheService
from solvers.games.errors import InvalidInput, quoted
from tasks.store.records import NewJob, StoredJob

router = APIRouter(
    prefix="/v1/jobs", tags=["jobs"], responses=problems(401, 403, 404, 422, 429, 503)
)
_log = logging.getLogger(__name__)

IdempotencyKey = Annotated[
    str | None,
    Header(min_length=1, max_length=255, description="Makes the request safe to send again."),
]
Wait = Annotated[
    float, Query(ge=0, allow_inf_nan=False, description="Seconds to wait for the job to end.")
]


def json_response(content: bytes, status: int = 200, **headers: str) -> Response:
    return Response(content, status, headers, "application/json")


def _found(job: StoredJob | None, job_id: str) -> StoredJob:
    if job is None:
        raise HTTPException(404, f"there is no job {quoted(job_id)}; it may have expired")
    return job


async def _job(
    job_id: Annotated[str, Path(alias="id")], service: TheService, owner: Owner
) -> StoredJob:
    """Another key's job is as absent as one that never was."""
    well_formed = re.fullmatch("[0-9a-f]{32}", job_id)
    return _found(await service.store.read(job_id, owner) if well_formed else None, job_id)


TheJob = Annotated[StoredJob, Depends(_job)]


async def _cancel(service: Service, job: StoredJob) -> StoredJob:
    return _found(await service.store.read(job.id, job.owner, cancel=True), job.id)


async def _awaited(request: Request, service: Service, job: StoredJob, seconds: float) -> StoredJob:
    """A caller who hangs up must not go on holding a connection to Redis."""
    if job.finished or not seconds:
        return job
    waiting = asyncio.create_task(service.store.wait(job, seconds))
    hanging_up = asyncio.create_task(_hang_up(request))
    try:
        await asyncio.wait((waiting, hanging_up), return_when=asyncio.FIRST_COMPLETED)
        return _found(waiting.result(), job.id) if waiting.done() else job
    finally:
        waiting.cancel()
        hanging_up.cancel()


async def _hang_up(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


def _queue_is_full(service: Service) -> HTTPException:
    detail = f"{service.settings.max_queued_jobs} jobs are unfinished, the limit"
    return HTTPException(429, detail, RETRY_SOON)


def _check_wait(service: Service, wait: float) -> None:
    if wait > service.settings.max_wait_s:
        raise InvalidInput(f"wait is {wait:g}; the limit is {service.settings.max_wait_s:g}")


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
    _check_wait(service, wait)
    is_heavy = int(request.headers.get("content-length", 0)) > HEAVY_BYTES
    if is_heavy and not idempotency_key and await service.store.is_full_for(owner):
        raise _queue_is_full(service)  # before the trouble of reading it
    new_job = msgspec.msgpack.decode(
        await service.intake.read_request(request, parse_job), type=NewJob
    )
    verdict, job_id, bells = await service.store.submit(new_job, owner, idempotency_key)
    del new_job  # a large game need not stay in memory during the wait
    if verdict == "full":
        raise _queue_is_full(service)
    if verdict == "conflict":
        raise InvalidInput("this Idempotency-Key was used for a different request")
    service.wake_workers(bells)
    _log.info("job %s", verdict, extra={"job_id": job_id})
    job = await _awaited(request, service, await _job(job_id, service, owner), wait)
    status = 200 if job.finished and wait else 202
    return json_response(
        await service.store.render(job), status, Location=f"{router.prefix}/{job_id}"
    )


@router.get("/{id}", response_model=schemas.Job)
async def get_job(request: Request, job: TheJob, service: TheService, wait: Wait = 0) -> Response:
    """The job, with its best profile so far."""
    _check_wait(service, wait)
    return json_response(await service.store.render(await _awaited(request, service, job, wait)))


@router.get(
    "/{id}/events",
    response_class=Response,
    responses={
        200: {"content": {"text/event-stream": {"example": "id: 1\nevent: progress\ndata: {…}\n"}}},
        204: {"description": "`Last-Event-ID` is that of `done`: there is nothing more."},
    },
)
async def get_events(
    job: TheJob, service: TheService, last_event_id: Annotated[int, Header(ge=0)] = 0
) -> Response:
    """Server-sent events: `progress` and `equilibrium` as they come, then `done` with the job."""
    if job.finished and last_event_id == job.last_event:
        return Response(status_code=204)
    return EventSourceResponse(
        stream_events(service.store, job, last_event_id), sep="\n", send_timeout=60
    )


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
    return json_response(await service.store.render(await _cancel(service, job)))


@router.delete("/{id}", status_code=204)
async def delete_job(job: TheJob, service: TheService) -> None:
    """Stop the job and forget it."""
    await _cancel(service, job)
    await service.store.delete(job.id)
