"""A turn at one search of a job."""

import json
from typing import Any

from solvers.core.profile import Profile
from solvers.engine.search import Merit
from solvers.formats.stored.games import unpack
from solvers.running.driver import Run
from solvers.running.request import Request
from solvers.running.stored_findings import pack_findings
from tasks.store.records import Backlog
from tasks.turn import Turn

_NOTHING_FOUND: Merit = (0,)  # no equilibrium is listed, and the search has no merit of its own


class SearchTurn(Turn[Run]):
    _reported_best: Profile | None = None
    _newly_listed = 0
    _stored_merit: Merit = ()

    @property
    def movable(self) -> bool:
        return self._run is None or (self._run.movable and not self._run.is_waiting)

    def _begin(self, packed: bytearray, request: Request) -> Run:
        game = unpack(packed)
        self._stored_merit = tuple(json.loads(self.claim.progress or "[]"))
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
        merit = run.merit if run else ()
        # Until a resumed run has caught up, it knows less than the store.
        if run and len(run.equilibria) >= listed and merit >= self._stored_merit:
            news["listed"] = run.equilibria[listed:]
            news["best"] = None if run.best is self._reported_best else run.best
            news["note"] = run.note() or ""
            if merit > max(self._stored_merit, _NOTHING_FOUND) or self._has_last_findings(run):
                news["findings"] = pack_findings(run.findings(), run.equilibria)
                news["merit"] = json.dumps(merit)
        backlog = self._store.report(
            self.claim, run.steps if run else 0, first_listed=listed, **news
        )
        self._reported_best = news.get("best") or self._reported_best
        self._stored_merit = merit if "merit" in news else self._stored_merit
        self._newly_listed += len(news.get("listed", ()))
        return backlog

    def _has_last_findings(self, run: Run) -> bool:
        """A run that was cut short with nothing leaves the stored findings as they are."""
        if run.stop_reason in ("deadline", "budget"):
            return run.merit > _NOTHING_FOUND
        return run.stop_reason not in (None, "cancelled")
