"""What every way to solve a stage shares: learning, counting steps, and taking turns.

Each method is a generator. It yields the estimated nanoseconds of a piece of work, or an
equilibrium that has been checked.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from solvers.core.candidate import Candidate
from solvers.core.lazy import lazy
from solvers.engine.background.channel import Channel
from solvers.engine.search import seeded
from solvers.kernels.arrays import Floats
from solvers.trees.algorithms.cfr import Cfr
from solvers.trees.sequences import SequenceForm

Work = Iterator[int | Candidate]
_CONVERGED = 1e-12  # ε


class OutOfSteps(Exception):
    pass


class Watchers(NamedTuple):
    channel: Channel
    show: Callable[[Candidate], object]  # is given each better behaviour in floats
    keep: Callable[[Cfr], object]  # is given the learner, to checkpoint


class Learning:
    def __init__(
        self, game: SequenceForm, seed: int, prior: Floats | None, watchers: Watchers
    ) -> None:
        self.game, self.prior, self._seed = game, prior, seed
        (self._channel, self._show, self._keep), self._shown = watchers, 2.0

    @lazy
    def learner(self) -> Cfr:
        return Cfr(self.game, self.prior)

    def _random(self, *purpose: int, sharpness: int) -> Floats:
        weights = seeded(self._seed, *purpose).random(self.game.count) ** sharpness
        return self.game.behaviour_of(weights)

    def _steps_left(self) -> int:
        return self._channel.most_steps - self._channel.steps

    def _count(self, steps: int) -> None:
        if not self._channel.step(steps):
            raise OutOfSteps

    def _learn(self, learner: Cfr, until: int, stops_early: bool) -> Work:
        """If `stops_early`, only until it has converged."""
        while learner.steps < until:
            before = learner.steps
            for candidate in learner.advance(self._steps_left()):
                self._show_if_better(candidate, learner.epsilon)
            self._count(learner.steps - before)
            yield learner.last_cost
            if stops_early and learner.epsilon < _CONVERGED:
                return

    def _show_if_better(self, candidate: Candidate, epsilon: float) -> None:
        if epsilon < self._shown:
            self._shown = epsilon
            self._show(candidate)
