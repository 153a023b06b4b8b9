"""A turn at one chunk of a batch."""

import time
from typing import Any

from msgspec.json import decode, encode

from solvers.formats.stored.batch import unpack_chunk
from solvers.running.batches.run import BatchRun, SoFar
from solvers.running.request import Request
from tasks.store.batches import ChunkNews
from tasks.store.records import Backlog
from tasks.turn import Turn
from tasks.unfinished_games import UnfinishedGames

_NO_NEWS = ChunkNews(0, 0, b"", b"")
_REST = 5


class ChunkTurn(Turn[BatchRun]):
    _unconfirmed = _NO_NEWS  # the store may have it, so it is sent again just as it was
    _show_at = 0.0

    @property
    def movable(self) -> bool:
        return self._run is None or not (self._run.is_searching or self._run.is_waiting)

    def _begin(self, packed: bytearray, request: Request) -> BatchRun:
        self._answered: list[int] = decode(self.claim.checkpoint or b"[]")
        self._shown, self._unfinished = dict[int, SoFar](), UnfinishedGames(self.claim.progress)
        chunk = unpack_chunk(packed)
        return BatchRun(
            chunk,
            request,
            cancelled=self._check_in,
            elapsed_s=self._age_s,
            done=self._answered,
            is_firm=True,
        )

    def _send(self, saves: bool = False, **ending: Any) -> Backlog | None:
        is_unconfirmed = self._unconfirmed.answered_now
        if is_unconfirmed and not self._store.report_chunk(self.claim, self._unconfirmed, b""):
            return None
        self._unconfirmed = self._news()
        started, so_far = time.monotonic(), None
        if self._run and (ending or started >= self._show_at):
            so_far = self._run.unfinished()
        shown = self._unfinished.packed(so_far) if so_far and so_far != self._shown else b""
        backlog = self._store.report_chunk(self.claim, self._unconfirmed, shown, **ending)
        self._unconfirmed = _NO_NEWS
        if so_far and shown:  # long lists are sent whole, which must not crowd out the search
            self._shown, self._show_at = so_far, started + _REST * (time.monotonic() - started)
        return backlog

    def _news(self) -> ChunkNews:
        entries = self._run.take_entries() if self._run else {}
        if not (self._run and entries):
            return _NO_NEWS
        for position, entry in entries.items():
            entry |= self._unfinished.last_word(position, self._run.cut_short.pop(position, None))
        before = len(self._answered)
        self._answered += entries
        answers = encode({"positions": [*entries], "results": [*entries.values()]})
        return ChunkNews(before, len(entries), answers, encode(self._answered))
