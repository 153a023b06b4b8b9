"""A turn at one search of a job."""

from typing import Any

from solvers.games.profile import Profile
from solvers.running.driver import Run
from solvers.running.forms import unpack
from solvers.running.request import Request
from solvers.running.stored_findings import pack_findings
from tasks.store.records import Backlog
from tasks.turn import Turn


class SearchTurn(Turn[Run]):
    _reported_best: Profile | None = None
    _newly_listed = _reported_revision = 0

    @property
    def movable(self) -> bool:
        return self._run is None or (self._run.movable and not self._run.is_waiting)

    def _begin(self, packed: bytearray, request: Request) -> Run:
        game = unpack(packed)
        return Run(
            game,
            request.for_search(self.claim.search),
            cancelled=self._check_in,
            elapsed_s=self._age_s,
            checkpoint=self.claim.checkpoint,
            is_firm=True,
            known=self._store.listed(self.claim.job_id) if self.claim.listed else (),
        )

    def _is_urgent(self) -> bool:
        return self._reported_best is None and bool(self._run and self._run.best)

    def _send(self, saves: bool = False, **news: Any) -> Backlog | None:
        run, listed = self._run, self.claim.listed + self._newly_listed
        # A run stopped from inside a step is not in a state to save; its last checkpoint stands.
        if saves and run and not run.stop_reason:
            news["checkpoint"] = run.checkpoint()
        # Until a resumed run has taken back its earlier equilibria, it knows less than the store.
        if run and len(run.equilibria) >= listed:
            news["listed"] = run.equilibria[listed:]
            news["best"] = None if run.best is self._reported_best else run.best
            news["note"] = run.note() or ""
            if news["listed"] or run.revision > self._reported_revision or _has_ended(run):
                news["findings"] = pack_findings(run.findings(), run.equilibria)
        backlog = self._store.report(
            self.claim, run.steps if run else 0, first_listed=listed, **news
        )
        self._reported_best = news.get("best") or self._reported_best
        self._reported_revision = run.revision if run else 0
        self._newly_listed += len(news.get("listed", ()))
        return backlog


def _has_ended(run: Run) -> bool:
    """One that is only being handed back may know less than the store."""
    return run.stop_reason not in (None, "cancelled")
