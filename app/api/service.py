"""What the routes share: the settings, the store and the way to wake workers."""

import asyncio
import hashlib
import logging
from concurrent.futures import ThreadPoolExecutor
from typing import Annotated

from fastapi import Depends, Request
from redis import RedisError

from app.api.intake import Intake
from app.settings import Settings
from tasks.bell import create_celery, ring
from tasks.store.api_side import JobStore

_SWEEP_EVERY_S = 0.25
_log = logging.getLogger(__name__)


def owner_of(key: str) -> str:
    """Only this digest is compared, stored or logged."""
    return hashlib.sha256(key.encode()).hexdigest()


class Service:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.owners = frozenset(map(owner_of, settings.api_keys))
        self.store = JobStore(
            settings.required_redis_url(), settings.job_ttl_s, settings.max_queued_jobs
        )
        self.intake = Intake(settings)
        self._celery = create_celery(settings.required_redis_url())
        self._ringer = ThreadPoolExecutor(1, "bell")  # Celery's client blocks

    def wake_workers(self, count: int) -> None:
        if count:
            self._ringer.submit(ring, self._celery, count)

    async def sweep_forever(self) -> None:
        self.wake_workers(1)  # connects Celery's client before the first job needs it
        while True:
            try:
                self.wake_workers(await self.store.sweep(self.settings.max_crashes))
            except RedisError as error:
                _log.debug("could not sweep: %s", error)
            await asyncio.sleep(_SWEEP_EVERY_S)

    async def close(self) -> None:
        self._ringer.shutdown(wait=False, cancel_futures=True)
        await self.store.close()


async def _service(request: Request) -> Service:
    return request.app.state.service


TheService = Annotated[Service, Depends(_service)]
