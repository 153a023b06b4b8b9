"""The ways to solve a stage of two players, as generators that take turns.

Each yields the estimated nanoseconds of a piece of work, or an equilibrium that has been checked.
"""

from collections.abc import Callable, Generator, Iterator
from itertools import count
from typing import Any

import numpy as np
from gmpy2 import mpq

from solvers.core.candidate import Candidate
from solvers.core.lazy import lazy
from solvers.engine.background.channel import Channel
from solvers.engine.search import seeded
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats
from solvers.kernels.pivoting.path import UNLIMITED
from solvers.trees.algorithms.exact_path import follow_exactly
from solvers.trees.algorithms.learning import Learning
from solvers.trees.algorithms.path import System, follow, key_moves
from solvers.trees.algorithms.programs import guessed_pattern, minimax_corners, pattern_corners
from solvers.trees.checker import standings
from solvers.trees.judging import measured
from solvers.trees.proof.side import Corner, Side
from solvers.trees.sequences import SequenceForm

Work = Iterator[int | Candidate]
_WORTH_A_GUESS, _WORTH_A_PATH, _SETTLED = 1e-4, 1e-5, 1e-12  # ε
_TRIAL_ROUNDS = 800  # by which a fresh start is falling fast, if it ever will
_TREMBLE = 1e-6


class OutOfSteps(Exception):
    pass


class Methods:
    """`show` is given each better behaviour in floats, and `keep` the patient learner."""

    def __init__(
        self,
        game: SequenceForm,
        seed: int,
        channel: Channel,
        show: Callable[[Candidate], object],
        keep: Callable[[Learning], object],
    ) -> None:
        self.game, self._seed, self._channel = game, seed, channel
        self._show, self._keep, self._shown = show, keep, 2.0
        self._sides, self._guessed = [Side(game, 0), Side(game, 1)], set[bytes]()
        self.floats_failed = False

    @lazy
    def learner(self) -> Learning:
        return Learning(self.game)

    @lazy
    def _system(self) -> System:
        return System(self._sides)

    def patient_learning(self, follows_paths: bool) -> Work:
        """One learner, with a try at finishing whenever its rounds have doubled."""
        path_at = _WORTH_A_PATH * follows_paths
        while True:
            yield from self._learn(self.learner, max(2 * self.learner.steps, 16))
            self._keep(self.learner)
            yield from self._guess(self.learner)
            if self.learner.epsilon < path_at:
                path_at = self.learner.epsilon / 10
                yield from self._short_path(self.learner)

    def fresh_learning(self, follows_paths: bool) -> Work:
        """Where payoffs are not opposed, learning settles from some starts and cycles from
        others."""
        for trial in count():
            learner, earlier = Learning(self.game, self._random(1, trial, sharpness=8)), 1.0
            yield from self._learn(learner, _TRIAL_ROUNDS)
            while learner.epsilon < min(10 * _WORTH_A_GUESS, earlier / 2):
                earlier = learner.epsilon
                yield from self._guess(learner)
                yield from self._learn(learner, 2 * learner.steps)
            if follows_paths and learner.epsilon < _WORTH_A_PATH:
                yield from self._short_path(learner)

    def minimax(self) -> Work:
        corners = minimax_corners(self._sides[0], self._count, self._steps_left())
        yield from self._proved(corners, "lp")
        self.floats_failed = True

    def one_path(self) -> Work:
        yield from self._path(self.game.uniform(), UNLIMITED, "lemke")
        self.floats_failed = True

    def restarted_paths(self) -> Work:
        for trial in count():
            cutoff = (50 + 3 * self.game.count) * 2 ** (trial // 2)
            yield from self._path(self._random(2, trial, sharpness=2), cutoff, "rrl")

    def exact_path(self) -> Work:
        """It starts at the best replies to whatever has been learnt."""
        path = follow_exactly(self._system, measured(self.game, self.learner.best).shortfalls)
        plan = yield from self._stepping(path, lambda products: 5000 + 400 * products)
        if not (behaviour := self._checked(plan)):
            raise ArithmeticError("the exact path did not end at an equilibrium")
        yield Candidate(behaviour, "lemke")

    def _random(self, *purpose: int, sharpness: int) -> Floats:
        return self.game.behaviour_of(
            seeded(self._seed, *purpose).random(self.game.count) ** sharpness
        )

    def _steps_left(self) -> int:
        return self._channel.most_steps - self._channel.steps

    def _count(self, steps: int) -> None:
        if not self._channel.step(steps):
            raise OutOfSteps

    def _learn(self, learner: Learning, until: int) -> Work:
        while learner.steps < until:
            before = learner.steps
            for offer in learner.advance(self._steps_left()):
                if learner.epsilon < self._shown:
                    self._shown = learner.epsilon
                    self._show(offer)
            self._count(learner.steps - before)
            yield learner.last_cost
            if learner.epsilon < _SETTLED and not self._guessed:
                return

    def _guess(self, learner: Learning) -> Work:
        """Not before learning has cost as much as a guess does."""
        cost = 2_000_000 + 10_000 * self.game.count
        is_due = learner.epsilon < _WORTH_A_GUESS and learner.steps * learner.round_ns > 2 * cost
        if not is_due and learner.epsilon > _WORTH_A_GUESS**2:
            return
        pattern = guessed_pattern(self.game, learner.best)
        if (key := np.packbits(pattern).tobytes()) not in self._guessed:
            self._guessed.add(key)
            most = min(self._steps_left(), 2 * self.game.count + 100)
            yield from self._proved(pattern_corners(self._sides, pattern, self._count, most), "cfr")
            yield cost

    def _short_path(self, learner: Learning) -> Work:
        return self._path(learner.best, 2 * self.game.count, "lemke")

    def _path(self, prior: Floats, cutoff: int, name: str) -> Work:
        path = follow(self._system, prior, seeded(self._seed, 3, self._channel.steps), cutoff)
        corners = yield from self._stepping(path, lambda _: 60_000 + 70 * self.game.count)
        yield from self._proved(corners, name)

    def _stepping(
        self, path: Generator[Any, None, Any], cost: Callable[[Any], int]
    ) -> Generator[int, None, Any]:
        while True:
            try:
                work = next(path)
            except StopIteration as end:
                return end.value
            self._count(1)
            yield cost(work)

    def _proved(self, corners: list[Corner] | None, name: str) -> Work:
        if corners:
            plan = [
                w for side, at in zip(self._sides, corners, strict=True) for w in side.plan_at(at)
            ]
            if behaviour := self._checked(plan):
                yield Candidate(behaviour, name)
            self.floats_failed = True
            yield 1_000_000 + 30_000 * self.game.count

    def _checked(self, plan: list[mpq]) -> list[mpq] | None:
        behaviour = behaviour_from(self.game, plan) if min(plan) >= 0 else None
        is_equilibrium = behaviour and not any(one.gain for one in standings(self.game, behaviour))
        return behaviour if is_equilibrium else None


def behaviour_from(game: SequenceForm, plan: list[mpq]) -> list[mpq]:
    """Where a player's own moves rule a set out, no choice affects the equilibrium. It takes the
    best reply there to players who now and then slip."""
    behaviour, ruled_out, zero = [mpq(1)] * game.count, [], mpq()
    for at, (_, first, stop) in enumerate(game.sets.tolist()):
        check_cancelled()
        if total := sum(weights := plan[first:stop]):
            behaviour[first:stop] = [weight / total if weight else zero for weight in weights]
        else:
            behaviour[first:stop] = [zero] * (stop - first)
            ruled_out.append(at)
    if ruled_out:
        slipping = game.behaviour_of(np.array(behaviour, np.float64) + _TREMBLE)
        for move in key_moves(game, measured(game, slipping).shortfalls)[ruled_out].tolist():
            behaviour[move] = mpq(1)
    return behaviour
