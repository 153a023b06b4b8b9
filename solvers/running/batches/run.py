"""Working through a batch. Stacks go through the fast path. Each game that is left gets a run of
its own, and those take turns, so that a hard game holds up no other."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from solvers.bimatrix.fast_path import FAST_PATH, FastPath, has_fast_path
from solvers.core.any_game import AnyGame
from solvers.core.candidate import improves
from solvers.core.errors import InvalidInput
from solvers.core.profile import Profile
from solvers.engine.clock import Clock, Stop, StopReason
from solvers.engine.findings import Findings
from solvers.engine.preparation import MOST_PLAIN_CELLS, Preparation
from solvers.engine.search import Merit
from solvers.formats.batches.batch import Batch, Stack
from solvers.interrupt import watching
from solvers.kernels.arrays import Ints
from solvers.running.driver import Run
from solvers.running.forms import FORMS, describe
from solvers.running.request import Request
from solvers.running.result import names_in, refused
from solvers.running.solving import result_of

_FIRST_TURN_S, _LONGEST_TURN_S = 0.005, 0.5
_MOST_LIVE = 32  # runs kept in memory; the others wait as checkpoints
_SETTLED_AT_ONCE_S = 0.005
_MOST_PLAIN_GAMES = 32  # more would take longer in Python than to compile


class Settled(NamedTuple):
    """Some games of a stack, and which of them the fast path settled."""

    stack: Stack
    fast_path: FastPath
    proved: Ints  # their places in the stack
    elapsed_s: float


class SoFar(NamedTuple):
    """What a game that has not ended has to show."""

    best: Profile | None
    findings: Findings
    steps: int
    merit: Merit = ()  # of the findings
    about: dict[str, Any] = {}  # noqa: RUF012 # the names of its players and actions


@dataclass
class _PendingGame:
    position: int
    build: Callable[[], AnyGame]
    run: Run | None = None
    checkpoint: bytes | None = None
    best: Profile | None = None
    steps: int = 0
    turn_s: float = _FIRST_TURN_S
    findings: Findings | None = None
    merit: Merit = ()  # of `findings`
    about: dict[str, Any] = field(default_factory=dict)

    def copy_progress(self) -> None:
        if run := self.run:
            best, self.steps = run.best, run.steps
            if best and improves(best, self.best):
                self.best = best

    def so_far(self, first_findings: Findings) -> SoFar:
        self.copy_progress()
        if self.run and self.run.merit != self.merit:
            self.findings, self.merit = self.run.findings(), self.run.merit
        return SoFar(self.best, self.findings or first_findings, self.steps, self.merit, self.about)


class BatchRun:
    """`deadline_s` is for all the games, and the request's other limits are for each. `is_firm` is
    as for a `Run`."""

    def __init__(
        self,
        batch: Batch,
        request: Request,
        *,
        cancelled: Callable[[], bool] | None = None,
        elapsed_s: float = 0.0,
        done: Iterable[int] = (),
        is_firm: bool = False,
    ) -> None:
        self._request, self._cancelled, self._done = request, cancelled, set(done)
        self._described, self._stride = batch.described, 16
        self._stacks = deque(batch.stacks)
        self._waiting = deque(
            _PendingGame(at, partial(batch.games.__getitem__, at)) for at in batch.games
        )
        self._live, self.first_findings = 0, request.checked_options.first_findings()
        self._running: _PendingGame | None = None
        self.settled: list[Settled] = []
        self.cut_short: dict[int, SoFar] = {}  # those of `results` that a time limit ended
        self.results = {at: refused(request.algorithm, why) for at, why in batch.errors.items()}
        self.results = {at: one for at, one in self.results.items() if at not in self._done}
        self.stop_reason: StopReason | None = None
        sizes = [*(s.a[0].size for s in batch.stacks), *(g.size for g in batch.games.values())]
        is_large = len(batch) > _MOST_PLAIN_GAMES or max(sizes, default=0) > MOST_PLAIN_CELLS
        forms = {game.form for game in batch.games.values()} | {s.form for s in batch.stacks}
        fitting = (FORMS[form].algorithms.get(request.algorithm) for form in forms)
        self._kernels = frozenset(unit for one in fitting if one for unit in one.kernels)
        self._clock = Clock(request.deadline_s, None, cancelled, elapsed_s, is_firm)
        self._preparation = Preparation(self._clock, is_large)

    @property
    def elapsed_s(self) -> float:
        return self._clock.elapsed_s

    @property
    def is_searching(self) -> bool:
        """Whether some game has had turns that another process would have to repeat."""
        return any(one.turn_s > _FIRST_TURN_S for one in self._waiting)

    @property
    def is_waiting(self) -> bool:
        """Whether it is waiting for kernels to compile."""
        return self._preparation.is_waiting

    def unfinished(self) -> dict[int, SoFar]:
        """Each game that has something to show."""
        begun = (one for one in (*self._waiting, self._running) if one and (one.run or one.best))
        games = {one.position: one.so_far(self.first_findings) for one in begun}
        return {at: one for at, one in games.items() if one[:2] != (None, self.first_findings)}

    def take_entries(self) -> dict[int, dict[str, Any]]:
        """The games that have ended since the last call, as entries of a batch."""
        entries = {position: result.to_entry() for position, result in self.results.items()}
        for stack, fast_path, settled, _ in self.settled:
            for at, position in zip(
                settled.tolist(), stack.positions[settled].tolist(), strict=True
            ):
                best = fast_path.answer(at)[0]
                assert best
                entries[position] = {
                    "stop_reason": "equilibrium",
                    "best": best.to_dict(),
                    "error": None,
                    **FORMS[stack.form].claims_of(best),
                }
        self.results, self.settled = {}, []
        return entries

    def work(self, seconds: float = math.inf) -> None:
        """Until `stop_reason` is set or about `seconds` have passed."""
        give_up = time.perf_counter() + seconds
        try:
            while not self.stop_reason and (self._stacks or self._waiting):
                self._clock.check()
                if time.perf_counter() > give_up:
                    return
                if not self._is_ready():
                    continue
                if self._stacks:
                    with watching(self._clock.check):
                        self._settle_some()
                else:
                    self._give_turn(self._waiting.popleft())
            self.stop_reason = self.stop_reason or "exhausted"
        except Stop as stop:
            self.stop_reason = stop.reason

    def close(self) -> None:
        for one in self._waiting:
            if one.run:
                one.run.close()
        self._preparation.close()

    def _is_ready(self) -> bool:
        """Whether the kernels that the next piece of work needs are compiled."""
        is_fast = self._stacks and has_fast_path(self._request, self._stacks[0].a[0].size)
        kernels = FAST_PATH if is_fast else self._kernels
        if not self._stacks and has_fast_path(self._request, 0):
            kernels |= FAST_PATH
        return self._preparation.is_ready(kernels, 0)

    def _settle_some(self) -> None:
        """Try the fast path on as many games as take a few milliseconds, at the last rate."""
        whole = self._stacks.popleft()
        stack, rest = whole.part(0, self._stride), whole.part(self._stride, len(whole.a))
        if len(rest.a):
            self._stacks.appendleft(rest)
        is_open = (
            ~np.isin(stack.positions, [*self._done]) if self._done else np.ones(len(stack.a), bool)
        )
        fast_path = None
        if has_fast_path(self._request, stack.a[0].size):
            started, sign = time.perf_counter(), -1 if stack.minimize else 1
            a = -stack.a if stack.minimize else stack.a
            b = -a if stack.b is None else -stack.b if stack.minimize else stack.b
            fast_path = FastPath(a, b, sign, self._request)
            settled = fast_path.finished() & is_open
            self.settled.append(Settled(stack, fast_path, np.flatnonzero(settled), self.elapsed_s))
            is_open &= ~settled
            fitting = len(a) * _SETTLED_AT_ONCE_S / (time.perf_counter() - started)
            self._stride = int(min(max(fitting, 1), 8 * self._stride, 1024))
        for at in np.flatnonzero(is_open).tolist():
            position = int(stack.positions[at])
            build = partial(stack.game, at)
            if position in self._described:
                build = partial(self._described.__getitem__, position)
            # An equilibrium that is still to be refined must not be lost to the deadline.
            first = fast_path.answer(at)[0] if fast_path else None
            self._waiting.append(_PendingGame(position, build, best=first))

    def _give_turn(self, one: _PendingGame) -> None:
        if one.position in self._done:
            return
        try:
            game = one.build()
            run = one.run = one.run or self._start(game, one)
        except InvalidInput as error:
            self.results[one.position] = refused(self._request.algorithm, error)
            return
        self._running = one
        run.work(one.turn_s)
        self._running = None
        one.copy_progress()
        one.turn_s = min(2 * one.turn_s, _LONGEST_TURN_S)
        if run.stop_reason and run.stop_reason != "cancelled":
            self._live -= 1
            if run.stop_reason in ("deadline", "budget"):
                self.cut_short[one.position] = one.so_far(self.first_findings)
            self.results[one.position] = result_of(
                game, self._request.algorithm, run, one.best, run.steps
            )
        elif run.stop_reason:
            self.stop_reason = "cancelled"
            self._waiting.append(one)
        elif self._live <= _MOST_LIVE:
            self._waiting.append(one)
        elif run.movable:
            one.checkpoint, one.run, self._live = run.checkpoint(), None, self._live - 1
            run.close()
            self._waiting.append(one)
        else:  # it has no checkpoint, so start no new run until a live one has ended
            self._waiting.appendleft(one)
            self._waiting.rotate(
                next(at for at, w in enumerate(reversed(self._waiting), 1) if w.run)
            )

    def _start(self, game: AnyGame, one: _PendingGame) -> Run:
        run = Run(
            game,
            self._request,
            cancelled=self._cancelled,
            elapsed_s=self.elapsed_s,
            checkpoint=one.checkpoint,
        )
        self._live += 1
        one.about = names_in(describe(game, self._request.algorithm))
        return run
