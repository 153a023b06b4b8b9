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
from tasks.connection.watch import ServerWatch
from tasks.store.api_side import JobStore
from tasks.store.records import StoreLimits
from tasks.wake_up import create_celery, send_wake_ups

_SWEEP_EVERY_S = 0.25
_MOST_UNSENT = 16  # wake-ups; a worker that misses one finds the job a moment later
_log = logging.getLogger(__name__)


def owner_of(key: str) -> str:
    """Only this digest is compared, stored or logged."""
    return hashlib.sha256(key.encode()).hexdigest()


class Service:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.owners = frozenset(map(owner_of, settings.api_keys))
        address, keys = settings.redis_address(), len(self.owners)
        is_size_given = "store_memory_bytes" in settings.model_fields_set
        assumed_size = settings.store_memory_bytes if is_size_given else 0
        limits = StoreLimits(
            settings.max_queued_jobs, keys, settings.max_output_bytes, assumed_size
        )
        replica_wait_s = 0 if address.kind == "unix" else settings.replica_wait_s
        self.store = JobStore(address, settings.job_ttl_s, limits, replica_wait_s)
        self.intake = Intake(settings, is_shared=keys > 1)
        self._celery = create_celery(address)
        self._wake_up_sender = ThreadPoolExecutor(1, "wake-up")  # Celery's client blocks
        self._unsent: list[Future[None]] = []
        loop = asyncio.get_running_loop()
        self.watch = ServerWatch(
            address, lambda: asyncio.run_coroutine_threadsafe(self.store.reconnect(), loop)
        )
        self.watch.start()

    def wake_workers(self, count: int) -> None:
        self._unsent = [future for future in self._unsent if not future.done()]
        if count and len(self._unsent) < _MOST_UNSENT:
            count = min(count, _MOST_UNSENT)
            self._unsent.append(self._wake_up_sender.submit(send_wake_ups, self._celery, count))

    async def run_housekeeping(self) -> None:
        self.wake_workers(1)  # connects Celery's client before the first job needs it
        sweep = partial(self.store.sweep, self.settings.max_crashes)
        await asyncio.gather(_repeat(sweep), _repeat(self.store.replicas.probe))

    async def close(self) -> None:
        self.watch.stop()
        self._wake_up_sender.shutdown(wait=False, cancel_futures=True)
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
