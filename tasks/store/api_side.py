"""The store as the API uses it, without blocking its event loop."""

import asyncio
import contextlib
import math
import time
from collections.abc import AsyncIterator
from itertools import chain
from typing import Any

from redis.exceptions import OutOfMemoryError, RedisError

from tasks.connection.address import RedisAddress
from tasks.connection.clients import PIECE_BYTES, async_client, close_spare_connections
from tasks.store.batches import batch_json
from tasks.store.records import (
    JOB_FIELDS,
    Event,
    JobGone,
    NewJob,
    StoredJob,
    StoreLimits,
    Submission,
    new_job_id,
)
from tasks.store.replicas import Replicas
from tasks.store.scripts import (
    FORMAT_VERSION,
    events_key,
    game_key,
    job_key,
    retry_key,
    script_source,
)

_LONGEST_BLOCK_S = 1.0
_SCRIPTS = ("admit", "append", "submit", "read", "delete", "sweep", "ready", "throttle", "metrics")
_QUICK_HASH_BYTES = 2**20
_EVENTS_AT_ONCE, _ANSWERS_AT_ONCE = 500, 8
_ORPHAN_GAME_S = 60  # a game whose job was never stored


class _ServerReplaced(RedisError):
    """A replica that lagged behind took over while a job was being read."""


class JobStore:
    def __init__(
        self,
        address: RedisAddress,
        job_ttl_s: float,
        limits: StoreLimits,
        replica_wait_s: float = 0,
    ) -> None:
        self._redis, self._limits = async_client(address), limits
        self._blocking = async_client(address, max(_LONGEST_BLOCK_S, replica_wait_s))
        self.replicas = Replicas(self._blocking, replica_wait_s)
        self._ttl_ms = math.ceil(job_ttl_s * 1000)
        self._scripts = {
            name: self._redis.register_script(script_source(name)) for name in _SCRIPTS
        }

    async def close(self) -> None:
        await self._redis.aclose()
        await self._blocking.aclose()

    async def reconnect(self) -> None:
        for client in (self._redis, self._blocking):
            with contextlib.suppress(RedisError, OSError):
                await client.connection_pool.disconnect(inuse_connections=True)
        self.replicas.forget()

    async def check_admission(self, owner: str) -> Submission:
        """The verdict that even the smallest job would get."""
        return await self._ask("admit", *self._applicant(owner, 0, "", ""))

    async def submit(self, job: NewJob, owner: str, idempotency_key: str | None) -> Submission:
        """Store and queue a job, unless the key has been seen or there is no room."""
        retry = "", ""
        if idempotency_key is not None:
            small = len(job.game) < _QUICK_HASH_BYTES
            fingerprint = job.fingerprint() if small else await asyncio.to_thread(job.fingerprint)
            retry = retry_key(owner, idempotency_key), fingerprint
        had_replicas = self.replicas.are_expected
        answer = await self._store(job, self._applicant(owner, job.stored_bytes, *retry))
        awaits_replica = answer.job_id and (had_replicas or self.replicas.are_expected)
        if not awaits_replica or await self.replicas.have(answer.job_id):
            return answer
        if idempotency_key is None:  # nobody could find it again
            await self.read(answer.job_id, owner, cancel=True)
            await self.delete(answer.job_id)
        return answer._replace(verdict="not_replicated")

    def _applicant(self, owner: str, size: int, *retry: str) -> tuple[Any, ...]:
        limits = self._limits
        jobs = limits.unfinished_jobs, limits.share_of_jobs
        return owner, *jobs, limits.keys, limits.assumed_size, size, *retry

    async def _store(self, job: NewJob, applicant: tuple[Any, ...]) -> Submission:
        job_id, is_large = new_job_id(), len(job.game) > PIECE_BYTES
        if is_large and (answer := await self._ask("admit", *applicant)).verdict != "accepted":
            return answer
        try:
            await self._store_game(job_id, job.game)
            return await self._ask(
                "submit",
                *applicant,
                *(job_id, job.deadline_s * 1000, self._ttl_ms, job.searches, len(job.game)),
                *("version", FORMAT_VERSION, "request", job.request),
                *("description", job.description, "fallback", job.fallback),
                *("findings", job.findings, "most_output", self._limits.output_bytes),
                *chain.from_iterable(job.of_batch.items()),
            )
        except OutOfMemoryError:
            await self._redis.unlink(game_key(job_id))
            if not (answer := await self._ask("admit", *applicant)).job_id:
                raise
            return answer  # repeating a key needs no room

    async def _ask(self, script: str, *arguments: Any) -> Submission:
        verdict, job_id, wake_ups = await self._scripts[script](args=arguments)
        return Submission(verdict.decode(), job_id.decode(), wake_ups)

    async def _store_game(self, job_id: str, game: memoryview) -> None:
        for start in range(0, len(game), PIECE_BYTES):
            piece = game[start : start + PIECE_BYTES]
            await self._scripts["append"](args=[job_id, start, piece, _ORPHAN_GAME_S * 1000])

    async def read(self, job_id: str, owner: str, *, cancel: bool = False) -> StoredJob | None:
        reply = await self._scripts["read"](args=[job_id, owner, int(cancel), *JOB_FIELDS])
        if reply is None:
            return None
        fields = dict(zip(JOB_FIELDS, reply[1:], strict=True))
        return StoredJob(job_id, owner, float(reply[0]), fields)

    async def wait(self, job: StoredJob, seconds: float) -> StoredJob | None:
        """The job once it has ended, or as it stands after `seconds`."""
        give_up = time.monotonic() + seconds
        latest: StoredJob | None = job
        while latest and not latest.finished and (left := give_up - time.monotonic()) > 0:
            await self.next_events(latest, latest.last_event, left)
            latest = await self.read(job.id, job.owner)
        return latest

    async def next_events(
        self, job: StoredJob, after: int, longest_s: float = math.inf
    ) -> list[Event]:
        """Events past number `after`. While the job runs, this waits a little for one."""
        block_s = min(longest_s, job.seconds_left, _LONGEST_BLOCK_S)
        block_ms = None if job.finished else max(1, math.ceil(block_s * 1000))
        count = _ANSWERS_AT_ONCE if job.is_batch else _EVENTS_AT_ONCE
        streams = await (self._blocking if block_ms else self._redis).xread(
            {events_key(job.id): f"{after}-0"}, count=count, block=block_ms
        )
        return [
            Event(int(entry_id[:-2]), kind.decode(), data)
            for _, entries in streams
            for entry_id, fields in entries
            for kind, data in fields.items()
        ]

    async def event_data(self, job: StoredJob, kind: str) -> list[bytes]:
        """The data of every event of one kind, up to the time when the job was read."""
        data, after = [], 0
        while after < job.last_event:
            if not (events := await self.next_events(job, after, 0)):
                raise _ServerReplaced if await self._redis.exists(job_key(job.id)) else JobGone
            data += [event.data for event in events if event.kind == kind]
            after = events[-1].number
        return data

    async def render(self, job: StoredJob, *, with_results: bool = True) -> bytes:
        """The job, or the batch, as JSON."""
        if job.is_batch:
            answers = await self.event_data(job, "results") if with_results else None
            chunks = [f"bests:{at}" for at in range(int(job.fields["searches"]))]
            bests = await self._redis.hmget(job_key(job.id), chunks) if job.finished else ()
            return await asyncio.to_thread(batch_json, job, answers, filter(None, bests))
        return job.to_json(
            await self.event_data(job, "equilibrium") if job.fields["listed"] else ()
        )

    async def game_chunks(self, job: StoredJob) -> AsyncIterator[bytes]:
        start = 0
        while chunk := await self._redis.getrange(game_key(job.id), start, start + PIECE_BYTES - 1):
            yield chunk
            start += len(chunk)
        if not await self._redis.exists(game_key(job.id)):
            raise JobGone

    async def delete(self, job_id: str) -> None:
        await self._scripts["delete"](args=[job_id])

    async def sweep(self, max_crashes: int) -> None:
        await self._scripts["sweep"](args=[max_crashes])
        await close_spare_connections(self._redis)
        await close_spare_connections(self._blocking)

    async def live_workers(self) -> int:
        return await self._scripts["ready"]()

    async def throttle(self, owner: str, per_minute: int) -> float:
        """Count one request. Returns the seconds to wait if it is one too many, or else 0."""
        return await self._scripts["throttle"](args=[owner, per_minute]) / 1000

    async def metrics(self) -> dict[str, float]:
        reply = await self._scripts["metrics"]()
        return {
            name.decode(): float(value) for name, value in zip(reply[::2], reply[1::2], strict=True)
        }
