"""What the routes share: the settings, the store and the way to wake workers."""

import asyncio
import hashlib
import logging
from collections.abc import Awaitable, Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Annotated

from fastapi import Depends, Request
from redis import RedisError

from app.api.intake import Intake
from app.settings import Settings
from tasks.bell import create_celery, ring
from tasks.connection.watch import ServerWatch
from tasks.store.api_side import JobStore
from tasks.store.records import StoreLimits

_SWEEP_EVERY_S = 0.25
_MOST_UNSENT = 16  # bells; a worker that misses one finds the job a moment later
_log = logging.getLogger(__name__)


def owner_of(key: str) -> str:
    """Only this digest is compared, stored or logged."""
    return hashlib.sha256(key.encode()).hexdigest()


class Service:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.owners = frozenset(map(owner_of, settings.api_keys))
        address, keys = settings.redis_address(), len(self.owners)
        assumed_size = settings.store_memory_bytes * (
            "store_memory_bytes" in settings.model_fields_set
        )
        limits = StoreLimits(
            settings.max_queued_jobs, keys, settings.max_output_bytes, assumed_size
        )
        replica_wait_s = settings.replica_wait_s * (address.kind != "unix")
        self.store = JobStore(address, settings.job_ttl_s, limits, replica_wait_s)
        self.intake = Intake(settings, is_shared=keys > 1)
        self._celery = create_celery(address)
        self._ringer = ThreadPoolExecutor(1, "bell")  # Celery's client blocks
        self._rung: list[Future[None]] = []
        loop = asyncio.get_running_loop()
        self.watch = ServerWatch(
            address, lambda: asyncio.run_coroutine_threadsafe(self.store.reconnect(), loop)
        )
        self.watch.start()

    def wake_workers(self, count: int) -> None:
        self._rung = [future for future in self._rung if not future.done()]
        if count and len(self._rung) < _MOST_UNSENT:
            self._rung.append(self._ringer.submit(ring, self._celery, min(count, _MOST_UNSENT)))

    async def keep_house(self) -> None:
        self.wake_workers(1)  # connects Celery's client before the first job needs it
        sweep = partial(self.store.sweep, self.settings.max_crashes)
        await asyncio.gather(_repeat(sweep), _repeat(self.store.replicas.look))

    async def close(self) -> None:
        self.watch.stop()
        self._ringer.shutdown(wait=False, cancel_futures=True)
        self.intake.close()
        await self.store.close()


async def _repeat(duty: Callable[[], Awaitable[None]]) -> None:
    while True:
        try:
            await duty()
        except RedisError as error:
            _log.debug("Redis is unavailable: %s", error)
        await asyncio.sleep(_SWEEP_EVERY_S)


async def _service(request: Request) -> Service:
    return request.app.state.service


TheService = Annotated[Service, Depends(_service)]
