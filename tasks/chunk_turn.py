"""A turn at one chunk of a batch."""

from typing import Any

import msgspec

from solvers.formats.packed_batch import unpack_chunk
from solvers.running.batch_run import BatchRun
from solvers.running.request import Request
from tasks.store.batches import ChunkNews
from tasks.store.records import Backlog
from tasks.turn import Turn

_NO_NEWS = ChunkNews(0, 0, b"", b"")


class ChunkTurn(Turn[BatchRun]):
    _unconfirmed = _NO_NEWS  # the store may have it, so it is sent again just as it was
    _reported_bests: dict[int, Any] | None = None

    @property
    def movable(self) -> bool:
        return self._run is None or not self._run.is_searching

    def _begin(self, packed: bytearray, request: Request) -> BatchRun:
        self._answered: list[int] = msgspec.json.decode(self.claim.checkpoint or b"[]")
        chunk = unpack_chunk(packed)
        return BatchRun(
            chunk, request, cancelled=self._check_in, elapsed_s=self._age_s, done=self._answered
        )

    def _send(self, saves: bool = False, **ending: Any) -> Backlog | None:
        if self._unconfirmed.answered_now:
            self._store.report_chunk(self.claim, self._unconfirmed, b"")
        self._unconfirmed = self._news()
        bests = self._run.unfinished() if self._run else {}
        changed = bests and bests != self._reported_bests
        shown = _listed({at: best.to_dict() for at, best in bests.items()}) if changed else b""
        backlog = self._store.report_chunk(self.claim, self._unconfirmed, shown, **ending)
        self._unconfirmed, self._reported_bests = _NO_NEWS, bests
        return backlog

    def _news(self) -> ChunkNews:
        entries = self._run.take_entries() if self._run else {}
        if not entries:
            return _NO_NEWS
        before = len(self._answered)
        self._answered += entries
        return ChunkNews(
            before, len(entries), _listed(entries), msgspec.json.encode(self._answered)
        )


def _listed(by_position: dict[int, Any]) -> bytes:
    return msgspec.json.encode({"positions": [*by_position], "results": [*by_position.values()]})
