"""The routes that an orchestrator asks."""

from fastapi import APIRouter, HTTPException

from app.api.openapi import problems
from app.api.problems import RETRY_SOON
from app.api.schemas import Health
from app.api.service import TheService

router = APIRouter(tags=["health"])


@router.get("/healthz")
async def alive() -> Health:
    """This process is alive."""
    return Health()


@router.get("/readyz", responses=problems(503))
async def ready(service: TheService) -> Health:
    """A job posted now can be stored and has a worker to run it."""
    if not await service.store.live_workers():
        raise HTTPException(503, "no worker is alive", RETRY_SOON)
    return Health()
