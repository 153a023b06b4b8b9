"""The ways to solve a stage of two players."""

from collections.abc import Callable, Generator
from itertools import chain, count
from typing import TypeVar

import numpy as np
from gmpy2 import mpq

from solvers.core.candidate import Candidate
from solvers.core.lazy import lazy
from solvers.engine.search import seeded
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats
from solvers.kernels.pivoting.path import UNLIMITED
from solvers.linalg.sparse import CONSTANT
from solvers.trees.algorithms.cfr import Cfr
from solvers.trees.algorithms.exact_lemke import follow_exactly
from solvers.trees.algorithms.learning import Learning, Watchers, Work
from solvers.trees.algorithms.lemke import Lcp, best_moves, follow, pivot_cost
from solvers.trees.algorithms.polyhedron import Basis, Polyhedron
from solvers.trees.algorithms.programs import guessed_support, minimax_bases, support_bases
from solvers.trees.checker import regrets_of
from solvers.trees.judging import evaluate
from solvers.trees.sequences import SequenceForm

Y = TypeVar("Y")
R = TypeVar("R")
_GUESS_BELOW, _PATH_BELOW = 1e-4, 1e-5  # ε
_TRIAL_ROUNDS = 800  # by which a fresh start is falling fast, if it ever will
_TREMBLE = 1e-6


class Methods(Learning):
    def __init__(
        self, game: SequenceForm, seed: int, prior: Floats | None, watchers: Watchers
    ) -> None:
        super().__init__(game, seed, prior, watchers)
        self._polyhedra, self._guessed = [Polyhedron(game, 0), Polyhedron(game, 1)], set[bytes]()
        self.floats_failed = False

    @lazy
    def _lcp(self) -> Lcp:
        return Lcp(self._polyhedra)

    def warm_start(self, prior: Floats) -> Work:
        """The equilibrium with the prior's support, if there is one. Or else a path from it."""
        yield from self._solve_support(guessed_support(self.game, prior), "prior")
        yield from self._path(prior, 50 + 3 * self.game.count, "lemke")

    def continued_cfr(self, follows_paths: bool) -> Work:
        """One run of CFR, with a try at an exact answer whenever its rounds have doubled."""
        path_at = _PATH_BELOW if follows_paths else 0.0
        while True:
            yield from self._learn(self.learner, max(2 * self.learner.steps, 16), not self._guessed)
            self._keep(self.learner)
            yield from self._guess_support(self.learner)
            if self.learner.epsilon < path_at:
                path_at = self.learner.epsilon / 10
                yield from self._short_path(self.learner)

    def restarted_cfr(self, follows_paths: bool) -> Work:
        """In a general-sum game, CFR converges from some starts and cycles from others."""
        for trial in count():
            learner, earlier = Cfr(self.game, self._random(1, trial, sharpness=8)), 1.0
            yield from self._learn(learner, _TRIAL_ROUNDS, not self._guessed)
            while learner.epsilon < min(10 * _GUESS_BELOW, earlier / 2):
                earlier = learner.epsilon
                yield from self._guess_support(learner)
                yield from self._learn(learner, 2 * learner.steps, not self._guessed)
            if follows_paths and learner.epsilon < _PATH_BELOW:
                yield from self._short_path(learner)

    def minimax(self) -> Work:
        bases = minimax_bases(self._polyhedra[0], self._count, self._steps_left())
        yield from self._proved(bases, "lp")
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
        path = follow_exactly(self._lcp, evaluate(self.game, self.learner.best).shortfalls)
        weights = yield from self._stepping(path, lambda products: 5000 + 400 * products)
        plan = [weight.get(CONSTANT, mpq()) for weight in weights]
        if not (behaviour := self._checked(plan)):
            raise ArithmeticError("the exact path did not end at an equilibrium")
        yield Candidate(behaviour, "lemke")

    def _guess_support(self, learner: Cfr) -> Work:
        """Solve for the support that CFR suggests, once CFR has cost as much as that will."""
        cost = 2_000_000 + 10_000 * self.game.count
        is_due = learner.epsilon < _GUESS_BELOW and learner.steps * learner.round_ns > 2 * cost
        if not is_due and learner.epsilon > _GUESS_BELOW**2:
            return
        support = guessed_support(self.game, learner.best)
        if (key := np.packbits(support).tobytes()) not in self._guessed:
            self._guessed.add(key)
            yield from self._solve_support(support, "cfr")
            yield cost

    def _solve_support(self, support: np.ndarray, name: str) -> Work:
        most = min(self._steps_left(), 2 * self.game.count + 100)
        return self._proved(support_bases(self._polyhedra, support, self._count, most), name)

    def _short_path(self, learner: Cfr) -> Work:
        return self._path(learner.best, 2 * self.game.count, "lemke")

    def _path(self, prior: Floats, cutoff: int, name: str) -> Work:
        path = follow(self._lcp, prior, seeded(self._seed, 3, self._channel.steps), cutoff)
        basic = yield from self._stepping(path, lambda _: pivot_cost(self.game))
        bases = None if basic is None else self._lcp.bases(basic)
        yield from self._proved(bases, name)

    def _stepping(
        self, path: Generator[Y, None, R], cost: Callable[[Y], int]
    ) -> Generator[int, None, R]:
        while True:
            try:
                work = next(path)
            except StopIteration as end:
                return end.value
            self._count(1)
            yield cost(work)

    def _proved(self, bases: list[Basis] | None, name: str) -> Work:
        if bases:
            plan = [*chain(*map(Polyhedron.realization_plan, self._polyhedra, bases))]
            if behaviour := self._checked(plan):
                yield Candidate(behaviour, name)
            self.floats_failed = True
            yield 1_000_000 + 30_000 * self.game.count

    def _checked(self, plan: list[mpq]) -> list[mpq] | None:
        behaviour = behaviour_from(self.game, plan) if min(plan) >= 0 else None
        is_equilibrium = behaviour and not any(one.gain for one in regrets_of(self.game, behaviour))
        return behaviour if is_equilibrium else None


def behaviour_from(game: SequenceForm, plan: list[mpq]) -> list[mpq]:
    """The behaviour of a realization plan. Where a player's own moves rule a set out, no choice
    affects the equilibrium, so it takes the best reply there to players who tremble."""
    behaviour, ruled_out, zero = [mpq(1)] * game.count, [], mpq()
    for at, (_, first, stop) in enumerate(game.sets.tolist()):
        check_cancelled()
        if total := sum(weights := plan[first:stop]):
            behaviour[first:stop] = [weight / total if weight else zero for weight in weights]
        else:
            behaviour[first:stop] = [zero] * (stop - first)
            ruled_out.append(at)
    if ruled_out:
        trembling = game.behaviour_of(np.array(behaviour, np.float64) + _TREMBLE)
        for move in best_moves(game, evaluate(game, trembling).shortfalls)[ruled_out].tolist():
            behaviour[move] = mpq(1)
    return behaviour
