"""The routes under /v1/batches."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response

from app.api import schemas, stored
from app.api.access import Owner
from app.api.openapi import BATCH_SUBMISSION, event_stream, problems
from app.api.parsing import parse_batch
from app.api.service import TheService
from app.api.stored import Exact, IdempotencyKey, LastEventId, Wait
from tasks.store.records import StoredJob

router = APIRouter(
    prefix="/v1/batches", tags=["batches"], responses=problems(401, 403, 404, 422, 429, 503)
)
TheBatch = Annotated[StoredJob, Depends(stored.finder("batch"))]


@router.post(
    "",
    status_code=202,
    response_model=schemas.Batch,
    response_description="Accepted, and not yet finished. `Location` has its address.",
    responses={
        200: {"model": schemas.Batch, "description": "Finished within `wait`."},
        **problems(413),
    },
    openapi_extra=BATCH_SUBMISSION,
)
async def submit_batch(
    request: Request,
    service: TheService,
    owner: Owner,
    wait: Wait = 0,
    idempotency_key: IdempotencyKey = None,
    exact: Exact = True,
) -> Response:
    """Solve many games as one job, which is much faster than a job for each.

    `deadline_s` is for them all; `budget_s`, `max_steps` and `target_epsilon` are for each.
    `results` is in the order posted. A bad game gets an `error` there, and spoils no other.
    """
    return await stored.submit(request, service, owner, wait, idempotency_key, exact, parse_batch)


@router.get("/{id}", response_model=schemas.Batch)
async def get_batch(
    request: Request,
    batch: TheBatch,
    service: TheService,
    wait: Wait = 0,
    results: Annotated[bool, Query(description="False leaves them out, to poll cheaply.")] = True,
    exact: Exact = True,
) -> Response:
    """The batch, with the answers so far."""
    latest = await stored.awaited(request, service, batch, wait)
    return await stored.shown(service, latest, exact, with_results=results)


@router.get("/{id}/events", response_class=Response, responses=event_stream("BatchEvent"))
async def get_batch_events(
    batch: TheBatch, service: TheService, last_event_id: LastEventId = 0, exact: Exact = True
) -> Response:
    """Server-sent events: `results` and `progress` as games end, then `done` with the batch."""
    return stored.events(service, batch, last_event_id, exact)


@router.post("/{id}/cancel", response_model=schemas.Batch)
async def cancel_batch(batch: TheBatch, service: TheService, exact: Exact = True) -> Response:
    """Stop the batch and keep its answers. A finished batch stays as it is."""
    return await stored.shown(service, await stored.cancelled(service, batch), exact)


@router.delete("/{id}", status_code=204)
async def delete_batch(batch: TheBatch, service: TheService) -> None:
    """Stop the batch and forget it."""
    await stored.forget(service, batch)
