"""The store as a worker process uses it."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Literal

import msgspec
from gmpy2 import mpq
from redis import Redis
from redis.retry import Retry

from solvers.games.literals import clear_denominators
from solvers.games.profile import Profile
from solvers.proof.candidate import Candidate
from tasks.store.records import Backlog, Claim
from tasks.store.scripts import connection_options, events_key, game_key, script_source

Outcome = Literal["running", "released", "stopped", "failed"]
_POINT_FIELDS = ("epsilon", "epsilon_ws", "regret", "found_by", "certified")


class WorkerStore:
    def __init__(self, redis_url: str) -> None:
        self._redis: Any = Redis.from_url(redis_url, **connection_options(Retry))
        self._scripts = {
            name: self._redis.register_script(script_source(name))
            for name in ("claim", "report", "sweep", "beat")
        }

    def claim(self, queue: Literal["fresh", "waiting"], min_age_s: float = 0) -> Claim | None:
        reply = self._scripts["claim"](args=[queue, min_age_s * 1000])
        if reply is None:
            return None
        job_id, search, turn, age_ms, *rest = reply
        return Claim(job_id.decode(), int(search), turn, float(age_ms) / 1000, *rest)

    def game(self, job_id: str) -> bytes | None:
        return self._redis.get(game_key(job_id))

    def listed(self, job_id: str) -> Iterator[Candidate]:
        """The equilibria that the job has streamed so far."""
        for _, fields in self._redis.xrange(events_key(job_id)):
            if data := fields.get(b"equilibrium"):
                profile = msgspec.json.decode(data)
                x, y = (clear_denominators([*map(mpq, profile["exact"][side])])[0] for side in "xy")
                yield Candidate(x, y, profile["found_by"])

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
        best: Profile | None = None,
        listed: Sequence[Profile] = (),
        first_listed: int = 0,
    ) -> Backlog | None:
        """None means that the job has ended or that the search has passed to another worker."""
        arguments: list[Any] = [*claim[:3], steps, outcome, detail, checkpoint, findings, note]
        if best is not None:
            point = {name: getattr(best, name) for name in _POINT_FIELDS}
            arguments += [best.epsilon, int(best.certified)]
            arguments += [msgspec.json.encode(best.to_dict()), msgspec.json.encode(point)]
        else:
            arguments += [""] * 4
        arguments += [first_listed, *(msgspec.json.encode(profile.to_dict()) for profile in listed)]
        reply = self._scripts["report"](args=arguments)
        return reply and Backlog(*reply)

    def beat(self, worker: str, alive_s: float, claims: Iterable[Claim]) -> None:
        held = [f"{claim.job_id}:{claim.search}" for claim in claims]
        self._scripts["beat"](args=[worker, alive_s * 1000, *held])

    def sweep(self, max_crashes: int) -> int:
        return self._scripts["sweep"](args=[max_crashes])
