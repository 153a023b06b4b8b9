"""Reading a job's server-sent events across broken connections."""

import json
from collections.abc import Iterator
from hashlib import sha256
from typing import Any

from anynash_client._models import Job, Profile, Progress, build
from anynash_client._protocol import Backoff, Call, job_url

_PING_EVERY_S = 15


class EventReader:
    def __init__(self, job: Job | str, retry_for_s: float | None) -> None:
        self.backoff = Backoff(retry_for_s)
        self.done, self._listed = False, set[bytes]()
        self._url, self._last_id = f"{job_url(job)}/events", "0"
        self._unfinished = bytearray()

    def next_call(self) -> Call:
        self._unfinished = bytearray()
        return Call(
            "GET", self._url, headers={"Last-Event-ID": self._last_id}, wait_s=_PING_EVERY_S
        )

    def feed(self, chunk: bytes) -> Iterator[Progress | Profile]:
        """Events are split as bytes: a label may hold characters that text would break lines at."""
        self.backoff.reset()
        self._unfinished += chunk
        if b"\n" not in chunk:  # a long list of equilibria comes in many chunks
            return
        *messages, self._unfinished = self._unfinished.split(b"\n\n")
        for message in map(bytes, messages):
            fields = dict(line.partition(b": ")[::2] for line in message.split(b"\n"))
            self._last_id = fields.get(b"id", b"").decode() or self._last_id
            if kind := fields.get(b"event"):
                yield from self._parsed(kind, json.loads(fields[b"data"]))

    def _parsed(self, kind: bytes, data: dict[str, Any]) -> Iterator[Progress | Profile]:
        """After a failover, equilibria may come again or be passed over. `done` has them all."""
        self.done |= kind == b"done"
        if kind == b"progress":
            yield build(Progress, data)
        for listed in [data] if kind == b"equilibrium" else data.get("equilibria", ()):
            if (digest := sha256(repr(listed["exact"]).encode()).digest()) not in self._listed:
                self._listed.add(digest)
                yield build(Profile, listed)
