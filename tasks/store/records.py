"""What the store is given and gives back."""

import hashlib
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Literal, NamedTuple

import msgspec
from msgspec import Raw

from solvers.core.any_game import AnyGame
from solvers.formats.stored.games import pack
from solvers.running.forms import default_profile, describe
from solvers.running.request import Request
from solvers.running.stored_findings import job_fields, pack_findings
from solvers.running.unproved import NOTES_WHILE_RUNNING
from tasks.store.scripts import FORMAT_VERSION, GRACE_S

_OVERHEAD_BYTES = 3000  # what Redis takes for a small job's keys and field names


class NewJob(msgspec.Struct):
    """A checked request, ready to store."""

    game: memoryview
    deadline_s: float
    searches: int
    request: bytes
    description: bytes  # the fields of the job that never change
    fallback: bytes  # `best`, should the job end before any worker has reported one
    findings: bytes  # the algorithm's own fields, as they are before it starts
    of_batch: dict[str, str] = {}  # further fields, if it is a batch

    @classmethod
    def of(cls, game: AnyGame, request: Request) -> "NewJob":
        options, best = request.options_for(game), default_profile(game, request.algorithm)
        description = {"algorithm": request.algorithm} | describe(game, request.algorithm)
        return cls(
            game=memoryview(pack(game)),
            deadline_s=request.deadline_s,
            searches=request.parallel,
            request=msgspec.json.encode(request.model_dump(), order="sorted"),
            description=msgspec.json.encode(description),
            fallback=msgspec.json.encode(best and best.to_dict()),
            findings=pack_findings(options.first_findings()),
        )

    @property
    def stored_bytes(self) -> int:
        parts = self.game, self.request, self.description, self.fallback
        return sum(map(len, parts)) + _OVERHEAD_BYTES

    def fingerprint(self) -> str:
        """The same for any two bodies that ask for the same job."""
        digest = hashlib.sha256(self.request)
        digest.update(self.game)
        return digest.hexdigest()


class StoreLimits(NamedTuple):
    unfinished_jobs: int
    keys: int = 0  # among which the queue and the store are shared
    output_bytes: int = 2**62  # of one job
    assumed_size: int = 0  # of a store that does not tell its own; 0 for no limit

    @property
    def share_of_jobs(self) -> int:
        """What each key may have unfinished, whatever the others do."""
        return max(1, self.unfinished_jobs // self.keys) if self.keys > 1 else 0


class Submission(NamedTuple):
    verdict: Literal[
        "accepted", "repeated", "conflict", "full", "too_large", "no_room", "not_replicated"
    ]
    job_id: str
    wake_ups: int  # idle workers to wake


def new_job_id() -> str:
    return secrets.token_hex(16)


JOB_FIELDS = (
    *("version", "status", "stop_reason", "error", "description", "best", "fallback"),
    *("created_ms", "deadline_ms", "ended_ms", "steps", "events", "findings", "listed", "note"),
    "delay",
    *("total", "finished", "searches"),
)


@dataclass(frozen=True)
class StoredJob:
    id: str
    owner: str
    now_ms: float
    fields: dict[str, Any]

    def __post_init__(self) -> None:
        if int(self.fields["version"]) != FORMAT_VERSION:
            raise LaterFormat(int(self.fields["version"]))

    @property
    def finished(self) -> bool:
        return self.fields["ended_ms"] is not None

    @property
    def is_batch(self) -> bool:
        return self.fields["total"] is not None

    @property
    def last_event(self) -> int:
        return int(self.fields["events"] or 0)

    @property
    def seconds_left(self) -> float:
        """After this long, reading the job is sure to find it finished."""
        return (float(self.fields["deadline_ms"]) - self.now_ms) / 1000 + GRACE_S

    def to_json(self, listed: Sequence[bytes] = ()) -> bytes:
        """`listed` holds the job's `equilibrium` events, if it has any."""
        best = self.fields["best"] or (self.fields["fallback"] if self.finished else None)
        return msgspec.json.encode(
            self.heading()
            | {"steps": int(self.fields["steps"]), "best": best and Raw(best)}
            | job_fields(self.fields["findings"] or b"{}", listed)
        )

    def heading(self) -> dict[str, Any]:
        """The fields that jobs and batches share."""
        fields, created_ms = self.fields, float(self.fields["created_ms"])
        texts = {n: fields[n] and fields[n].decode() for n in ("status", "stop_reason", "error")}
        description = msgspec.json.decode(fields["description"])
        if fields["delay"]:
            description["notes"].append(fields["delay"].decode())
        if fields["note"] and (self.finished or fields["note"].decode() in NOTES_WHILE_RUNNING):
            description["notes"].append(fields["note"].decode())
        return {
            "id": self.id,
            **texts,
            **description,
            "created_at": datetime.fromtimestamp(created_ms / 1000, UTC),
            "elapsed_s": round((float(fields["ended_ms"] or self.now_ms) - created_ms) / 1000, 6),
        }


class JobGone(Exception):
    """The job was deleted, or expired, while it was being read."""


class LaterFormat(Exception):
    def __init__(self, version: int) -> None:
        super().__init__(f"the job is stored in format {version}; upgrade anynash to read it")


class Event(NamedTuple):
    number: int
    kind: str
    data: bytes


@dataclass
class Claim:
    """One worker's hold on one search of a job."""

    job_id: str
    search: int
    epoch: int  # a fencing token: it rises with each new holder, which voids the last one's reports
    age_s: float
    receipt: bytes  # of the last report; the next shows it, so the store can tell if it lost one
    owner: bytes
    request: bytes
    checkpoint: bytes | None
    listed: int  # equilibria streamed so far
    chunk: bytes | None  # of a batch: where in the stored games this search's start and end
    progress: bytes | None  # the merit of the stored findings; of a chunk, its unfinished games


class Backlog(NamedTuple):
    fresh: int  # searches that no worker has started
    waiting: int  # searches that were handed back
    wake_ups: int  # idle workers to wake
