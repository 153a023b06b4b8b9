"""The driver: it runs a search against the clock, has candidates judged, and keeps the best."""

import math
import time
import weakref
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from solvers.core.any_game import AnyGame, payoff_arrays
from solvers.core.candidate import FLOAT_NOISE, Candidate, improves
from solvers.core.lazy import lazy
from solvers.core.number_array import have_long_digits
from solvers.core.profile import Profile, is_refined, label_profile
from solvers.engine.checkpoint import resume, snapshot
from solvers.engine.clock import Clock, Stop, StopReason
from solvers.engine.findings import Findings
from solvers.engine.form import Shortcut
from solvers.engine.preparation import MOST_PLAIN_CELLS, Preparation
from solvers.engine.search import Merit, Search
from solvers.interrupt import watcher, watching
from solvers.kernels.pivoting.path import UNLIMITED
from solvers.running.checkpoint_format import Checkpoint, pack_checkpoint, unpack_checkpoint
from solvers.running.forms import FORMS
from solvers.running.request import Request
from solvers.running.unproved import unproved_note

_STRETCH_PER_RESUMING = 5  # a search that is slow to pick up is not put down again at once


@dataclass(frozen=True)
class Progress:
    """One improvement of the best profile, as `on_progress` gets it."""

    elapsed_s: float
    steps: int
    best: Profile

    @property
    def epsilon(self) -> float:
        """That of `best`."""
        return self.best.epsilon

    def __repr__(self) -> str:
        when = f"elapsed_s={self.elapsed_s:.4f}, steps={self.steps}"
        return f"Progress({when}, epsilon={self.epsilon:.3g})"


class _NotStarted(Search):
    def work(self) -> list[Candidate]:
        return []


_NOT_STARTED = _NotStarted()


class Run:
    """One search on one game, worked in as many stretches as its owner likes.

    `cancelled` is asked every few milliseconds, even from inside a long proof. `Clock` says what
    counts towards each time limit.
    """

    solver_s = 0.0
    best: Profile | None = None
    stop_reason: StopReason | None = None
    _search: Search = _NOT_STARTED  # building one can be slow, so the clock must see it
    _has_equilibrium = _is_refining = False
    _proving: Candidate | None = None
    _is_suited: bool | None = None  # that candidate, to `interval`
    _spent_ns = 0  # estimated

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
        self._on_progress, self._checkpoint, self._known = on_progress, checkpoint, known
        self._clock = Clock(request.deadline_s, request.budget_s, cancelled, elapsed_s, is_firm)
        self._preparation = Preparation(self._clock, game.size > MOST_PLAIN_CELLS)
        shortcut = self._form.shortcut
        is_untried = shortcut and checkpoint is None and shortcut.applies(request, game.size)
        self._shortcut, self._shortcut_steps = shortcut if is_untried else None, 0

    @property
    def steps(self) -> int:
        return self._shortcut_steps if self._search is _NOT_STARTED else self._search.steps

    @property
    def elapsed_s(self) -> float:
        return self._clock.elapsed_s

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
        return self._preparation.is_waiting

    @property
    def movable(self) -> bool:
        """Whether another process would lose nothing by resuming from `checkpoint()`."""
        return self._search.movable

    def work(self, seconds: float = math.inf) -> None:
        """Search until `stop_reason` is set or about `seconds` have passed."""
        started = time.perf_counter()
        self._clock.solver_s = self.solver_s
        try:
            if self._shortcut:
                if not self._preparation.is_ready(self._shortcut.kernels, seconds):
                    return
                if self._take_shortcut(self._shortcut) and not self._starts_refining():
                    self.stop_reason = "equilibrium"
                    return
            kernels = self._form.algorithms[self._request.algorithm].kernels
            if not self._preparation.is_ready(kernels, seconds):
                return
            with watching(self._clock.check):
                resumes = self._checkpoint is not None
                self._prepare()
                if resumes and seconds:
                    seconds = max(seconds, _STRETCH_PER_RESUMING * (time.perf_counter() - started))
                self._advance()
                # An exhausted search ends here, since a checkpoint would not carry its findings.
                while self._search.exhausted or time.perf_counter() - started < seconds:
                    self._advance()
        except Stop as stop:
            has_its_answer = self._is_refining and stop.reason != "cancelled"
            self.stop_reason = "equilibrium" if has_its_answer else stop.reason
            self.close()
        finally:
            self.solver_s = self._clock.solver_s

    def checkpoint(self) -> bytes:
        """Call between stretches of `work`. The best profile is the owner's to keep."""
        starts_over = self._search is _NOT_STARTED or self._is_refining
        state = None if starts_over else snapshot(self._search.carrier)
        return self._checkpoint or pack_checkpoint(Checkpoint(self.solver_s, state))

    def note(self) -> str | None:
        """What the result should say, were the run to end now."""
        if remark := self._search.remark():
            return remark
        if self._request.arithmetic == "float" or self.stop_reason == "target":
            return None
        return unproved_note(
            self.best,
            proving=self._proving is not None,
            suits_interval=self._suits_interval,
            floats_failed=self._search.floats_failed,
            has_long_digits=lambda: have_long_digits(payoff_arrays(self._game)),
        )

    def _suits_interval(self) -> bool:
        offered = self._form.algorithms[self._request.algorithm].arithmetic
        if self._request.arithmetic != "auto" or "interval" not in offered or not self._proving:
            return False
        if self._is_suited is None:  # a worker asks at every report
            self._is_suited = self._form.suits_interval(self._game, self._proving)
        return self._is_suited

    def own_findings(self) -> Findings:
        """What the algorithm adds to the result."""
        is_started = self._search is not _NOT_STARTED
        return self._search.findings() if is_started else self._options.first_findings()

    def findings(self) -> Findings:
        """With what a job repeats of `best`."""
        return self.own_findings().with_claims(self._form.claims_of(self.best))

    def close(self) -> None:
        self._search.close()
        self._preparation.close()

    def _take_shortcut(self, shortcut: Shortcut[Any]) -> bool:
        self._shortcut = None
        self._clock.check()
        token = watcher.set(self._clock.check)  # `watching` would be a twentieth of the whole solve
        try:
            equilibrium, self._shortcut_steps = shortcut.solve(self._game, self._request)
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
            self._judge(map(self._form.relisted, self._known))

    def _new_search(self) -> Search:
        run = weakref.proxy(self)  # a cycle would keep the game's memory until a collection
        search = self._form.new_search(self._game, self._request, self._options, lambda: run.best)
        search.meter["steps"] += self._shortcut_steps
        return search

    def _resume(self, checkpoint: bytes) -> None:
        solver_s, state = unpack_checkpoint(checkpoint)
        self._clock.solver_s += solver_s
        try:
            if state is not None:
                resume(self._search.carrier, state)
        except KeyError:  # an earlier release used another search here; the job keeps its best
            self._search = self._new_search()
        self._checkpoint = None

    def _advance(self) -> None:
        self._clock.check()
        most_steps = self._request.max_steps
        steps_left = UNLIMITED if most_steps is None else most_steps - self.steps
        if self._search.exhausted:
            raise Stop(self._search.ending(self._has_equilibrium))
        if steps_left <= 0:
            raise Stop("budget")
        candidates = self._search.advance(steps_left)
        self._spent_ns += self._search.last_cost
        self._judge(candidates)

    def _judge(self, candidates: Iterable[Candidate]) -> None:
        for candidate in candidates:
            verdict, self._proving = None, candidate if candidate.evidence else None
            verdicts = self._form.judge(self._game, candidate, self._request.arithmetic, self.best)
            for verdict in verdicts:
                self._consider(*verdict)
            self._proving = self._is_suited = None
            if candidate.evidence and not (verdict and verdict.is_equilibrium):
                self._search.floats_failed = True

    def _consider(self, profile: Profile, is_equilibrium: bool) -> None:
        if is_equilibrium and not self._search.stops_at_first:
            self._has_equilibrium = True
            if self._search.lists_equilibria:
                profile = self._marker(profile)
            if self._search.prefers(profile):
                self._record(profile)
            return
        if self._is_refining and not is_refined(profile):
            if is_equilibrium and self._search.offers_only_better:
                self._record(profile)
            return
        if improves(profile, self.best) and not self._has_equilibrium:
            self._record(profile)
        if is_equilibrium and self._starts_refining():
            return
        if is_equilibrium:
            raise Stop("equilibrium")
        target = self._request.target_epsilon if self._search.stops_at_first else 0
        if target > 0 and profile.epsilon + (0 if profile.exact else FLOAT_NOISE) <= target:
            raise Stop("target")

    def _starts_refining(self) -> bool:
        """Once `best` is an equilibrium, put a search for a better one in the first one's place."""
        best, refinement = self.best, self._form.refinement
        if not (best and best.certified and refinement) or is_refined(best):
            return False
        own = self._form.algorithms[self._request.algorithm].refine
        if (wish := getattr(self._options, "refine", "try" if own else "never")) == "never":
            return False
        effort_ns = math.inf if wish == "always" else self._spent_ns
        start = own or refinement.start
        if not (search := start(self._game, best, self._request.seed, effort_ns)):
            return False
        search.meter["steps"], search.merit = self.steps, (True,)  # so that the claims are stored
        self._search.close()
        self._search, self._is_refining = search, True
        return True

    @lazy
    def _marker(self) -> Callable[[Profile], Profile]:
        assert self._form.refinement
        return self._form.refinement.marker(self._game)

    def _record(self, profile: Profile) -> None:
        self.best = profile
        if self._on_progress is not None:
            label_profile(profile, self._form.describe(self._game))
            self._on_progress(Progress(self.elapsed_s, self.steps, profile))
