"""What the routes of jobs and of batches share: storing, finding, awaiting and stopping one."""

import asyncio
import logging
import re
from collections.abc import Awaitable, Callable
from typing import Annotated, Any

import msgspec
from fastapi import Header, HTTPException, Path, Query, Request, Response
from sse_starlette import EventSourceResponse

from app.api.access import Owner
from app.api.events import stream_events
from app.api.intake import HEAVY_BYTES
from app.api.problems import RETRY_SOON
from app.api.reader_process import Chore
from app.api.service import Service, TheService
from solvers.games.errors import InvalidInput, quoted
from tasks.store.records import NewJob, StoredJob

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


LastEventId = Annotated[int, Header(ge=0)]
EVENT_RESPONSES: dict[int | str, dict[str, Any]] = {
    200: {"content": {"text/event-stream": {"example": "id: 1\nevent: progress\ndata: {…}\n"}}},
    204: {"description": "`Last-Event-ID` is that of `done`: there is nothing more."},
}


def _found(job: StoredJob | None, job_id: str, kind: str = "job") -> StoredJob:
    if job is None:
        raise HTTPException(404, f"there is no {kind} {quoted(job_id)}; it may have expired")
    return job


def finder(kind: str) -> Callable[..., Awaitable[StoredJob]]:
    """Another key's job is as absent as one that never was."""

    async def find(
        job_id: Annotated[str, Path(alias="id")], service: TheService, owner: Owner
    ) -> StoredJob:
        well_formed = re.fullmatch("[0-9a-f]{32}", job_id)
        job = await service.store.read(job_id, owner) if well_formed else None
        return _found(job if job and job.is_batch == (kind == "batch") else None, job_id, kind)

    return find


async def submit(
    request: Request,
    service: Service,
    owner: str,
    wait: float,
    idempotency_key: str | None,
    chore: Chore,
) -> Response:
    _check_wait(service, wait)
    is_heavy = int(request.headers.get("content-length", 0)) > HEAVY_BYTES
    if is_heavy and not idempotency_key and await service.store.is_full_for(owner):
        raise _queue_is_full(service)  # before the trouble of reading it
    new_job = msgspec.msgpack.decode(await service.intake.read_request(request, chore), type=NewJob)
    verdict, job_id, bells = await service.store.submit(new_job, owner, idempotency_key)
    del new_job  # a large game need not stay in memory during the wait
    if verdict == "full":
        raise _queue_is_full(service)
    if verdict == "conflict":
        raise InvalidInput("this Idempotency-Key was used for a different request")
    service.wake_workers(bells)
    _log.info("job %s", verdict, extra={"job_id": job_id})
    job = await awaited(
        request, service, _found(await service.store.read(job_id, owner), job_id), wait
    )
    place = f"/v1/{'batches' if job.is_batch else 'jobs'}/{job_id}"
    return json_response(
        await service.store.render(job), 200 if job.finished and wait else 202, Location=place
    )


def events(service: Service, job: StoredJob, last_event_id: int) -> Response:
    if job.finished and last_event_id == job.last_event:
        return Response(status_code=204)
    return EventSourceResponse(
        stream_events(service.store, job, last_event_id), sep="\n", send_timeout=60
    )


async def forget(service: Service, job: StoredJob) -> None:
    await cancelled(service, job)
    await service.store.delete(job.id)


async def cancelled(service: Service, job: StoredJob) -> StoredJob:
    return _found(await service.store.read(job.id, job.owner, cancel=True), job.id)


async def awaited(request: Request, service: Service, job: StoredJob, seconds: float) -> StoredJob:
    """A caller who hangs up must not go on holding a connection to Redis."""
    _check_wait(service, seconds)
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
