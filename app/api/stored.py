"""What the routes of jobs and of batches share: storing, finding, awaiting and stopping one."""

import logging
import re
from collections.abc import Awaitable, Callable
from typing import Annotated

import msgspec
from fastapi import Header, Path, Query, Request, Response
from sse_starlette import EventSourceResponse

from app.api.access import Owner
from app.api.disconnects import unless_disconnected
from app.api.events import stream_events, without_exact
from app.api.intake import HEAVY_BYTES
from app.api.problems import Refusal
from app.api.reader_process import Handler
from app.api.service import Service, TheService
from solvers.core.errors import InputTooLarge, InvalidInput, quoted
from tasks.store.records import NewJob, StoredJob, Submission

_log = logging.getLogger(__name__)

IdempotencyKey = Annotated[
    str | None,
    Header(min_length=1, max_length=255, description="Makes the request safe to send again."),
]
Wait = Annotated[
    float, Query(ge=0, allow_inf_nan=False, description="Seconds to wait for the job to end.")
]
Exact = Annotated[bool, Query(description="False makes every `exact` null, for a short reply.")]
LastEventId = Annotated[int, Header(ge=0, description="The `id` of the last event received.")]


def json_response(content: bytes, status: int = 200, **headers: str) -> Response:
    return Response(content, status, headers, "application/json")


async def shown(
    service: Service, job: StoredJob, exact: bool, *, with_results: bool = True
) -> Response:
    document = await service.store.render(job, with_results=with_results)
    return json_response(document if exact else without_exact(document))


def _found(job: StoredJob | None, job_id: str, kind: str = "job") -> StoredJob:
    if job is None:
        raise Refusal("no_such_job", f"there is no {kind} {quoted(job_id)}; it may have expired")
    return job


def finder(kind: str) -> Callable[..., Awaitable[StoredJob]]:
    """A dependency that looks up the job in the path. Another key's job gives 404."""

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
    exact: bool,
    handler: Handler,
) -> Response:
    _check_wait(service, wait)
    if int(request.headers.get("content-length", 0)) > HEAVY_BYTES and not idempotency_key:
        _check_verdict(service, await service.store.check_admission(owner))  # before reading it
    packed = await service.intake.read_request(request, owner, handler)
    submission = await service.store.submit(
        msgspec.msgpack.decode(packed, type=NewJob), owner, idempotency_key
    )
    del packed  # a large game need not stay in memory during the wait
    _check_verdict(service, submission)
    verdict, job_id, wake_ups = submission
    service.wake_workers(wake_ups)
    _log.info("job %s", verdict, extra={"job_id": job_id})
    if (job := await service.store.read(job_id, owner)) is None:
        raise Refusal("store_unavailable", "the job store lost the job at once; post it again")
    job = await awaited(request, service, job, wait)
    response = await shown(service, job, exact)
    response.status_code = 200 if job.finished and wait else 202
    response.headers["Location"] = f"/v1/{'batches' if job.is_batch else 'jobs'}/{job_id}"
    return response


def events(service: Service, job: StoredJob, last_event_id: int, exact: bool) -> Response:
    if job.finished and last_event_id == job.last_event:
        return Response(status_code=204)
    stream = stream_events(service.store, job, last_event_id, exact)
    return EventSourceResponse(stream, sep="\n", send_timeout=60)


async def forget(service: Service, job: StoredJob) -> None:
    await cancelled(service, job)
    await service.store.delete(job.id)


async def cancelled(service: Service, job: StoredJob) -> StoredJob:
    return _found(await service.store.read(job.id, job.owner, cancel=True), job.id)


async def awaited(request: Request, service: Service, job: StoredJob, seconds: float) -> StoredJob:
    """A caller who disconnects must not go on holding a connection to Redis."""
    _check_wait(service, seconds)
    if job.finished or not seconds:
        return job
    return _found(await unless_disconnected(request, service.store.wait(job, seconds)), job.id)


def _check_verdict(service: Service, submission: Submission) -> None:
    match submission.verdict:
        case "full":
            most = service.settings.max_queued_jobs
            raise Refusal("queue_full", f"{most} jobs are unfinished, the limit")
        case "conflict":
            raise Refusal("key_reused", "this Idempotency-Key was used for a different request")
        case "too_large":
            raise InputTooLarge("the game is larger than the job store could ever hold for you")
        case "no_room" if len(service.owners) > 1:
            detail = "this key has used its share of the job store; delete finished jobs"
            raise Refusal("store_share_used", detail)
        case "no_room":
            raise Refusal("store_full", "the job store is full; delete finished jobs, or wait")
        case "not_replicated":
            raise Refusal(
                "not_replicated", "no replica of the job store took the job; post it again"
            )


def _check_wait(service: Service, wait: float) -> None:
    if wait > service.settings.max_wait_s:
        raise InvalidInput(
            f"wait is {wait:g}; the limit is {service.settings.max_wait_s:g}", code="over_limit"
        )
