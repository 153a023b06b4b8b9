"""Running a claim on one chunk of a batch."""

import time
from typing import Any

from msgspec.json import decode, encode

from solvers.formats.stored.batch import unpack_chunk
from solvers.running.batches.run import BatchRun, SoFar
from solvers.running.request import Request
from tasks.claim_runner import ClaimRunner
from tasks.store.batches import ChunkReport
from tasks.store.records import Backlog
from tasks.unfinished_games import UnfinishedGames

_EMPTY_REPORT = ChunkReport(0, 0, b"", b"")
_COOLDOWN = 5  # after sending the unfinished games, wait this many times as long as that took


class ChunkRunner(ClaimRunner[BatchRun]):
    _unconfirmed = _EMPTY_REPORT  # the store may have it, so it is sent again just as it was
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
        is_unconfirmed = self._unconfirmed.answered_now > 0
        if is_unconfirmed and not self._store.report_chunk(self.claim, self._unconfirmed, b""):
            return None
        self._unconfirmed = self._next_report()
        started, so_far = time.monotonic(), None
        if self._run and (ending or started >= self._show_at):
            so_far = self._run.unfinished()
        shown = self._unfinished.packed(so_far) if so_far and so_far != self._shown else b""
        backlog = self._store.report_chunk(self.claim, self._unconfirmed, shown, **ending)
        self._unconfirmed = _EMPTY_REPORT
        if so_far and shown:  # long lists are sent whole, which must not crowd out the search
            self._shown, self._show_at = so_far, started + _COOLDOWN * (time.monotonic() - started)
        return backlog

    def _next_report(self) -> ChunkReport:
        entries = self._run.take_entries() if self._run else {}
        if not (self._run and entries):
            return _EMPTY_REPORT
        for position, entry in entries.items():
            entry |= self._unfinished.final_fields(
                position, self._run.cut_short.pop(position, None)
            )
        before = len(self._answered)
        self._answered += entries
        answers = encode({"positions": [*entries], "results": [*entries.values()]})
        return ChunkReport(before, len(entries), answers, encode(self._answered))
