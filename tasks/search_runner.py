"""Running a claim on one search of a job."""

import json
from typing import Any

from solvers.core.profile import Profile
from solvers.engine.search import Merit
from solvers.formats.stored.games import unpack
from solvers.running.driver import Run
from solvers.running.request import Request
from solvers.running.stored_findings import pack_findings
from tasks.claim_runner import ClaimRunner
from tasks.store.records import Backlog

_NOTHING_FOUND: Merit = (0,)  # no equilibrium is listed, and the search has no merit of its own


class SearchRunner(ClaimRunner[Run]):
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

    def _send(self, saves: bool = False, **fields: Any) -> Backlog | None:
        run, listed = self._run, self.claim.listed + self._newly_listed
        # A run stopped from inside a step is not in a state to save; its last checkpoint stands.
        if saves and run and not run.stop_reason:
            fields["checkpoint"] = run.checkpoint()
        merit = run.merit if run else ()
        # Until a resumed run has caught up, it knows less than the store.
        if run and len(run.equilibria) >= listed and merit >= self._stored_merit:
            fields["listed"] = run.equilibria[listed:]
            fields["best"] = None if run.best is self._reported_best else run.best
            fields["note"] = run.note() or ""
            if merit > max(self._stored_merit, _NOTHING_FOUND) or self._has_last_findings(run):
                fields["findings"] = pack_findings(run.findings(), run.equilibria)
                fields["merit"] = json.dumps(merit)
        backlog = self._store.report(
            self.claim, run.steps if run else 0, first_listed=listed, **fields
        )
        self._reported_best = fields.get("best") or self._reported_best
        self._stored_merit = merit if "merit" in fields else self._stored_merit
        self._newly_listed += len(fields.get("listed", ()))
        return backlog

    def _has_last_findings(self, run: Run) -> bool:
        """A run that was cut short with nothing leaves the stored findings as they are."""
        if run.stop_reason in ("deadline", "budget"):
            return run.merit > _NOTHING_FOUND
        return run.stop_reason not in (None, "cancelled")
