"""Waiting until a replica has a job, so that a failover cannot lose one that was accepted."""

import logging
import math
import time
from typing import Any

from redis.exceptions import NoPermissionError, ResponseError

from tasks.store.scripts import script_source

# A master that has just been replaced looks like one whose replica has died, and must not take
# jobs alone. Sentinel and the server watch between them need about three seconds.
_EXPECTED_FOR_S = 10
_log = logging.getLogger(__name__)


class Replicas:
    """A server is taken to have a replica while one has lately kept up with it."""

    def __init__(self, redis: Any, wait_s: float) -> None:
        self._redis, self._wait_ms = redis, math.ceil(wait_s * 1000)
        self._script, self._expected_until = script_source("confirm"), 0.0

    @property
    def are_expected(self) -> bool:
        return time.monotonic() < self._expected_until

    def forget(self) -> None:
        """Another server has taken over."""
        self._expected_until = 0.0

    async def probe(self) -> None:
        if not self._wait_ms:
            return
        try:
            await self.have("")
        except ResponseError as error:
            lacks_wait = "wait" in str(error).lower() and "replica" not in str(error)
            if lacks_wait or isinstance(error, NoPermissionError):
                _log.warning("cannot wait for replicas, so a failover may lose jobs: %s", error)
                self._wait_ms = 0
        if self._expected_until and not self.are_expected:
            _log.warning("no replica of Redis keeps up; jobs are accepted without one")
            self.forget()

    async def have(self, job_id: str) -> bool:
        async with self._redis.pipeline(transaction=False) as both:
            is_here, copies = (
                await both.eval(self._script, 0, job_id).wait(1, self._wait_ms).execute()
            )
        if copies:
            self._expected_until = time.monotonic() + _EXPECTED_FOR_S
        return bool(is_here and copies)
