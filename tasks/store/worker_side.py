"""The store as a worker process uses it."""

import math
import time
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Literal

import msgspec
from redis import RedisError

from solvers.core.profile import Profile
from solvers.interrupt import check_cancelled
from tasks.connection.address import RedisAddress
from tasks.connection.clients import blocking_client
from tasks.store.batches import ChunkReport
from tasks.store.records import Backlog, Claim
from tasks.store.scripts import FRESH_QUEUE, events_key, game_key, script_source

Outcome = Literal["running", "released", "stopped", "failed"]
Queue = Literal["fresh", "waiting"]
_PIECE = 2**21
_POINT_FIELDS = ("epsilon", "epsilon_ws", "regret", "found_by", "certified")


class WorkerStore:
    def __init__(self, address: RedisAddress) -> None:
        self._redis = blocking_client(address)
        self._scripts = {
            name: self._redis.register_script(script_source(name))
            for name in ("claim", "report", "report_chunk", "delay", "sweep", "beat")
        }
        self.polled_at = -math.inf  # when the store last told this process of its queues

    def claim(
        self, queue: Queue, min_age_s: float = 0, skipped_owners: Iterable[bytes] = ()
    ) -> Claim | None:
        """A search of some owner other than those given."""
        reply = self._scripts["claim"](args=[queue, min_age_s * 1000, *skipped_owners])
        self.polled_at = time.monotonic()
        if reply is None:
            return None
        job_id, search, epoch, age_ms, *rest = reply
        return Claim(job_id.decode(), int(search), epoch, float(age_ms) / 1000, *rest)

    def has_fresh_searches(self) -> bool:
        try:
            return bool(self._redis.exists(FRESH_QUEUE))
        except RedisError:
            return False

    def game(self, claim: Claim) -> bytearray:
        """The packed game or chunk; empty if it is gone. New jobs may cut in between its pieces."""
        key, packed = game_key(claim.job_id), bytearray()
        start, stop = map(int, claim.chunk.split()) if claim.chunk else (0, self._redis.strlen(key))
        for at in range(start, stop, _PIECE):
            if at > start:
                check_cancelled()
            packed += self._redis.getrange(key, at, min(at + _PIECE, stop) - 1)
        return packed if len(packed) == stop - start else bytearray()

    def listed(self, job_id: str) -> Iterator[dict[str, Any]]:
        """The equilibria that the job has streamed so far."""
        for _, fields in self._redis.xrange(events_key(job_id)):
            if data := fields.get(b"equilibrium"):
                yield msgspec.json.decode(data)

    def report(
        self,
        claim: Claim,
        steps: int,
        *,
        outcome: Outcome = "running",
        detail: str = "",
        checkpoint: bytes = b"",
        findings: bytes = b"",
        note: str = "",
        merit: str = "",
        best: Profile | None = None,
        listed: Sequence[Profile] = (),
        first_listed: int = 0,
    ) -> Backlog | None:
        """None means that the job has ended or that the search is no longer this worker's."""
        arguments: list[Any] = [steps, outcome, detail, checkpoint, findings, note, merit]
        if best is not None:
            point = {name: getattr(best, name) for name in _POINT_FIELDS}
            arguments += [best.epsilon, int(best.certified)]
            arguments += [msgspec.json.encode(best.to_dict()), msgspec.json.encode(point)]
        else:
            arguments += [""] * 4
        arguments += [first_listed, *(msgspec.json.encode(profile.to_dict()) for profile in listed)]
        return self._send("report", claim, arguments)

    def report_chunk(
        self,
        claim: Claim,
        report: ChunkReport,
        bests: bytes,
        outcome: Outcome = "running",
        detail: str = "",
    ) -> Backlog | None:
        return self._send("report_chunk", claim, [outcome, detail, *report, bests])

    def explain_delay(self, claim: Claim, reason: str) -> None:
        self._scripts["delay"](args=[claim.job_id, reason])

    def _send(self, script: str, claim: Claim, arguments: list[Any]) -> Backlog | None:
        holder = claim.job_id, claim.search, claim.epoch, claim.receipt
        reply = self._scripts[script](args=[*holder, *arguments])
        self.polled_at = time.monotonic()
        if reply is None:
            return None
        claim.receipt, *backlog = reply
        return Backlog(*backlog)

    def beat(self, worker: str, alive_s: float, claims: Iterable[Claim]) -> None:
        held = [f"{claim.job_id}:{claim.search}" for claim in claims]
        self._scripts["beat"](args=[worker, alive_s * 1000, *held])

    def sweep(self, max_crashes: int) -> None:
        self._scripts["sweep"](args=[max_crashes])
