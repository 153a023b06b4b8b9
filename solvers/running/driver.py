"""The one driver. It owns the clock, cancellation, the best profile and the certificate."""

import math
import time
import weakref
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, cast

from solvers.games.any_game import AnyGame
from solvers.games.game import Game
from solvers.games.number_array import have_long_digits
from solvers.games.profile import Profile
from solvers.interrupt import watcher, watching
from solvers.kernels.compiling.units import LOADED
from solvers.kernels.pivoting.path import UNLIMITED
from solvers.proof.candidate import Candidate
from solvers.proof.judging import FLOAT_NOISE
from solvers.running.checkpoint_format import Checkpoint, pack_checkpoint, unpack_checkpoint
from solvers.running.forms import FORMS
from solvers.running.opening import has_opening, open_game
from solvers.running.preparation import MOST_PLAIN_CELLS, OPENING, Preparation
from solvers.running.request import Request
from solvers.running.unproved import unproved_note
from solvers.searching.checkpoint import resume, snapshot
from solvers.searching.findings import Findings
from solvers.searching.search import Merit, Search

StopReason = Literal["equilibrium", "target", "deadline", "budget", "exhausted", "cancelled"]
_STRETCH_PER_RESUMING = 5  # a search that is slow to pick up is not put down again at once


@dataclass(frozen=True)
class Progress:
    """One improvement of the best profile."""

    elapsed_s: float
    steps: int
    best: Profile

    @property
    def epsilon(self) -> float:
        return self.best.epsilon

    def __repr__(self) -> str:
        when = f"elapsed_s={self.elapsed_s:.4f}, steps={self.steps}"
        return f"Progress({when}, epsilon={self.epsilon:.3g})"


class _Stop(Exception):
    def __init__(self, reason: StopReason) -> None:
        self.reason = reason


class _NotStarted(Search):
    def work(self) -> list[Candidate]:
        return []


_NOT_STARTED = _NotStarted()


class Run:
    """One search on one game, worked in as many stretches as its owner likes.

    `cancelled` is asked every few milliseconds, even from inside a long proof. The time it takes
    is not charged to the budget, so an owner may do other work in it. Getting kernels ready is not
    charged either, nor does it count towards the deadline unless that `is_firm`.
    """

    def __init__(
        self,
        game: AnyGame,
        request: Request,
        *,
        on_progress: Callable[[Progress], object] | None = None,
        cancelled: Callable[[], bool] | None = None,
        elapsed_s: float = 0.0,
        checkpoint: bytes | None = None,
        known: Iterable[dict[str, Any]] = (),
        is_firm: bool = False,
    ) -> None:
        self._game, self._request, self._form = game, request, FORMS[game.form]
        self._options = request.options_for(game)
        self._on_progress, self._cancelled = on_progress, cancelled
        self._checkpoint, self._known = checkpoint, known
        self._opens = (
            checkpoint is None and self._form.has_opening and has_opening(request, game.size)
        )
        self._is_firm, self._is_prepared = is_firm, False
        self._preparation: Preparation | None = None
        self._opening_steps = 0
        self._accepted = time.perf_counter() - elapsed_s
        self._search: Search = _NOT_STARTED  # building one can be slow, so the clock must see it
        self._budget_origin = 0.0
        self._has_equilibrium = self._proving = False
        self.solver_s = 0.0
        self.best: Profile | None = None
        self.stop_reason: StopReason | None = None

    @property
    def steps(self) -> int:
        return self._opening_steps if self._search is _NOT_STARTED else self._search.steps

    @property
    def elapsed_s(self) -> float:
        return time.perf_counter() - self._accepted

    @property
    def equilibria(self) -> Sequence[Profile]:
        """Those that the algorithm lists, in the order found. `known` has earlier ones, as JSON."""
        return self._search.equilibria

    @property
    def merit(self) -> Merit:
        """Rises whenever the findings improve, or the search prefers another equilibrium."""
        return (len(self.equilibria), *self._search.merit)

    @property
    def is_waiting(self) -> bool:
        """For the compiler."""
        return bool(self._preparation and self._preparation.is_waiting)

    @property
    def movable(self) -> bool:
        """Whether another process would lose nothing by resuming from `checkpoint()`."""
        return self._search.movable

    def work(self, seconds: float = math.inf) -> None:
        """Search until `stop_reason` is set or about `seconds` have passed."""
        started = time.perf_counter()
        self._budget_origin = started - self.solver_s
        try:
            if self._opens and not self._is_ready(OPENING, seconds):
                return
            if self._opens and self._open():
                self.stop_reason = "equilibrium"
                return
            kernels = self._form.algorithms[self._request.algorithm].kernels
            self._is_prepared = self._is_prepared or self._is_ready(kernels, seconds)
            if not self._is_prepared:
                return
            with watching(self._watch):
                resumes = self._checkpoint is not None
                self._prepare()
                if resumes and seconds:
                    seconds = max(seconds, _STRETCH_PER_RESUMING * (time.perf_counter() - started))
                self._advance()
                # An exhausted search ends here, since a checkpoint would not carry its findings.
                while self._search.exhausted or time.perf_counter() - started < seconds:
                    self._advance()
        except _Stop as stop:
            self.stop_reason = stop.reason
            self.close()
        finally:
            self.solver_s = time.perf_counter() - self._budget_origin

    def checkpoint(self) -> bytes:
        """Call between stretches of `work`. The best profile is the owner's to keep."""
        state = None if self._search is _NOT_STARTED else snapshot(self._search.carrier)
        return self._checkpoint or pack_checkpoint(Checkpoint(self.solver_s, state))

    def note(self) -> str | None:
        """What the result should say, were the run to end now."""
        if remark := self._search.remark():
            return remark
        if self._request.arithmetic == "float" or self.stop_reason == "target":
            return None
        return unproved_note(
            self.best,
            proving=self._proving,
            floats_failed=self._search.floats_failed,
            has_long_digits=lambda: have_long_digits(self._form.payoffs(self._game)),
        )

    def findings(self) -> Findings:
        """What the algorithm adds to the result."""
        is_started = self._search is not _NOT_STARTED
        found = self._search.findings() if is_started else self._options.first_findings()
        return self._form.with_claims(found, self.best)

    def close(self) -> None:
        self._search.close()
        if self._preparation:
            self._preparation.close()

    def _is_ready(self, kernels: frozenset[str], seconds: float) -> bool:
        if kernels <= LOADED and not self._preparation:
            return True
        self._preparation = self._preparation or Preparation(self._while_waiting, self._excuse)
        if self._preparation.is_ready(kernels, self._game.size > MOST_PLAIN_CELLS, seconds):
            self._preparation = None
        return self._preparation is None

    def _while_waiting(self) -> None:
        if self._cancelled is not None and self._cancelled():
            raise _Stop("cancelled")
        if self._is_firm and self.elapsed_s >= self._request.deadline_s:
            raise _Stop("deadline")

    def _excuse(self, seconds: float) -> None:
        self._budget_origin += seconds
        self._accepted += seconds * (not self._is_firm)

    def _open(self) -> bool:
        self._opens = False
        self._watch()
        token = watcher.set(self._watch)  # `watching` would be a twentieth of the whole solve
        try:
            equilibrium, self._opening_steps = open_game(cast(Game, self._game), self._request)
        finally:
            watcher.reset(token)
        if equilibrium:
            self._record(equilibrium)
        return bool(equilibrium)

    def _prepare(self) -> None:
        if self._search is _NOT_STARTED:
            self._search = self._new_search()
            if self._checkpoint:
                self._resume(self._checkpoint)
            self._judge(self._form.relisted(self._game, one) for one in self._known)

    def _new_search(self) -> Search:
        run = weakref.proxy(self)  # a cycle would keep the game's memory until a collection
        search = self._form.new_search(self._game, self._request, self._options, lambda: run.best)
        search.meter["steps"] += self._opening_steps
        return search

    def _resume(self, checkpoint: bytes) -> None:
        solver_s, state = unpack_checkpoint(checkpoint)
        self._budget_origin -= solver_s
        try:
            if state is not None:
                resume(self._search.carrier, state)
        except KeyError:  # an earlier release used another search here; the job keeps its best
            self._search = self._new_search()
        self._checkpoint = None

    def _watch(self) -> None:
        now = time.perf_counter()
        if self._cancelled is not None:
            with watching(None):  # whatever else the owner does there is not this run's to stop
                is_cancelled = self._cancelled()
            if is_cancelled:
                raise _Stop("cancelled")
            asked, now = now, time.perf_counter()
            self._budget_origin += now - asked
        if now - self._accepted >= self._request.deadline_s:
            raise _Stop("deadline")
        if now - self._budget_origin >= (self._request.budget_s or math.inf):
            raise _Stop("budget")

    def _advance(self) -> None:
        self._watch()
        most_steps = self._request.max_steps
        steps_left = UNLIMITED if most_steps is None else most_steps - self.steps
        if self._search.exhausted:
            raise _Stop(self._search.ending(self._has_equilibrium))
        if steps_left <= 0:
            raise _Stop("budget")
        self._judge(self._search.advance(steps_left))

    def _judge(self, candidates: Iterable[Candidate]) -> None:
        for candidate in candidates:
            verdict, self._proving = None, bool(candidate.bases)
            verdicts = self._form.judge(self._game, candidate, self._request.arithmetic, self.best)
            for verdict in verdicts:
                self._consider(*verdict)
            self._proving = False
            if candidate.bases and not (verdict and verdict.is_equilibrium):
                self._search.floats_failed = True

    def _consider(self, profile: Profile, is_equilibrium: bool) -> None:
        if is_equilibrium and not self._search.stops_at_first:
            self._has_equilibrium = True
            if self._search.prefers(profile):
                self._record(profile)
            return
        improves = self.best is None or profile.epsilon < self.best.epsilon
        if profile.certified or (improves and not self._has_equilibrium):
            self._record(profile)
        if is_equilibrium:
            raise _Stop("equilibrium")
        target = self._request.target_epsilon if self._search.stops_at_first else 0
        if target > 0 and profile.epsilon + (0 if profile.exact else FLOAT_NOISE) <= target:
            raise _Stop("target")

    def _record(self, profile: Profile) -> None:
        self.best = profile
        if self._on_progress is not None:
            self._form.label(self._game, profile)
            self._on_progress(Progress(self.elapsed_s, self.steps, profile))
