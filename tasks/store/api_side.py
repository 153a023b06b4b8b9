"""The store as the API uses it, without blocking its event loop."""

import math
import time
from typing import Any

from redis.asyncio import Redis
from redis.asyncio.retry import Retry

from tasks.store.records import JOB_FIELDS, Event, NewJob, StoredJob
from tasks.store.scripts import (
    FORMAT_VERSION,
    connection_options,
    events_key,
    game_key,
    job_key,
    script_source,
)

_LONGEST_BLOCK_S = 2.0  # well inside the socket timeout
_ORPHAN_GAME_S = 60  # a game whose job was never stored


class JobStore:
    def __init__(self, redis_url: str, job_ttl_s: float) -> None:
        self._redis: Any = Redis.from_url(redis_url, **connection_options(Retry))
        self._ttl_ms = math.ceil(job_ttl_s * 1000)
        self._scripts = {
            name: self._redis.register_script(script_source(name))
            for name in ("submit", "read", "sweep", "ready")
        }

    async def close(self) -> None:
        await self._redis.aclose()

    async def submit(self, job_id: str, job: NewJob) -> int:
        """Store and queue a job. Returns how many idle workers to wake."""
        # Apart from the script, since Lua would copy a large game twice.
        await self._redis.set(game_key(job_id), job.game, ex=_ORPHAN_GAME_S)
        return await self._scripts["submit"](
            args=[
                *(job_id, job.deadline_s * 1000, self._ttl_ms, job.searches),
                *("version", FORMAT_VERSION, "request", job.request),
                *("description", job.description, "fallback", job.fallback),
            ]
        )

    async def read(self, job_id: str, *, cancel: bool = False) -> StoredJob | None:
        reply = await self._scripts["read"](args=[job_id, int(cancel), *JOB_FIELDS])
        if reply is None:
            return None
        return StoredJob(job_id, float(reply[0]), dict(zip(JOB_FIELDS, reply[1:], strict=True)))

    async def wait(self, job: StoredJob, seconds: float) -> StoredJob | None:
        """The job once it has ended, or as it stands after `seconds`."""
        give_up = time.monotonic() + seconds
        latest: StoredJob | None = job
        while latest and not latest.finished and (left := give_up - time.monotonic()) > 0:
            await self.next_events(latest, latest.last_event, left)
            latest = await self.read(job.id)
        return latest

    async def next_events(
        self, job: StoredJob, after: int, longest_s: float = math.inf
    ) -> list[Event]:
        """Events past number `after`. While the job runs, this waits a little for one."""
        block_s = min(longest_s, job.seconds_left, _LONGEST_BLOCK_S)
        block_ms = None if job.finished else max(1, math.ceil(block_s * 1000))
        streams = await self._redis.xread({events_key(job.id): f"{after}-0"}, block=block_ms)
        return [
            Event(int(entry_id[:-2]), kind.decode(), data)
            for _, entries in streams
            for entry_id, fields in entries
            for kind, data in fields.items()
        ]

    async def events(self, job: StoredJob) -> list[Event]:
        return await self.next_events(job, 0) if job.last_event else []

    async def delete(self, job_id: str) -> None:
        await self._redis.unlink(job_key(job_id), game_key(job_id), events_key(job_id))

    async def sweep(self, max_crashes: int) -> int:
        return await self._scripts["sweep"](args=[max_crashes])

    async def live_workers(self) -> int:
        return await self._scripts["ready"]()
