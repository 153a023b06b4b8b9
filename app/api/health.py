"""The routes that an orchestrator asks."""

from fastapi import APIRouter, Response

from app.api.metrics import render_metrics
from app.api.openapi import problems
from app.api.problems import Refusal
from app.api.schemas import Health
from app.api.service import TheService

router = APIRouter(tags=["health"])
_PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8"


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz")
async def alive() -> Health:
    """This process is alive."""
    return Health()


@router.head("/readyz", include_in_schema=False)
@router.get("/readyz", responses=problems(503))
async def ready(service: TheService) -> Health:
    """A job posted now can be stored and a worker is looking for one."""
    if service.watch.problem:
        raise Refusal("store_unavailable", f"the job store is unusable: {service.watch.problem}")
    if not await service.store.live_workers():
        raise Refusal("no_worker", "no worker is taking jobs")
    return Health()


@router.get(
    "/metrics",
    response_class=Response,
    responses={200: {"content": {"text/plain": {}}}, **problems(503)},
)
async def metrics(service: TheService) -> Response:
    """Prometheus metrics for the whole service."""
    return Response(render_metrics(await service.store.metrics()), media_type=_PROMETHEUS_TEXT)
