"""Solving a stage of three or more players again, for an equilibrium that has trembles."""

from collections.abc import Callable
from itertools import count, islice

import numpy as np

from solvers.engine.refinement import Effort
from solvers.engine.search import seeded
from solvers.kernels.arrays import Floats
from solvers.n_player.certificate import Proof, Requirements
from solvers.trees.algorithms.agents.finish import MOST_FOR_NEWTON, NewtonFinisher
from solvers.trees.algorithms.agents.limit import TrembleFinder
from solvers.trees.algorithms.agents.paths import follow, step_cost
from solvers.trees.algorithms.agents.rounding import (
    Rounder,
)
from solvers.trees.sequences import SequenceForm
from solvers.trees.sequential import Trembles, even_trembles, is_sequential

_ROUNDING_NS = 2000  # for each node
_MOST_PATHS = 8  # unless the effort has no bound; every end may be irrational
OnEnd = Callable[[Proof], object]


class SequentialSearch:
    """Pure replies come first, and then the ends of logit paths from ever more uneven priors.

    `on_end` is given the first end that is proved but has no rational trembles. It is as good an
    answer, though it cannot be called sequential.
    """

    def __init__(self, game: SequenceForm, seed: int, effort: Effort, on_end: OnEnd | None) -> None:
        self._game, self._seed, self._effort, self._on_end = game, seed, effort, on_end
        self._rounder = Rounder(game)
        self._finder = TrembleFinder(game, stays_near=False)
        self._finisher = NewtonFinisher(game, Requirements(stays_near=True))

    def run(self, near: Floats) -> Trembles | None:
        if (found := self._pure(near)) or self._game.count > MOST_FOR_NEWTON:
            return found
        for trial in islice(count(), _MOST_PATHS if self._effort.is_bounded else None):
            logs = seeded(self._seed, trial).normal(0, min(0.1 + trial, 4), self._game.count)
            if found := self._along_path(self._rounder.prior(np.exp(logs))):
                return found
        return None

    def _pure(self, near: Floats) -> Trembles | None:
        self._effort.spend(500_000 + _ROUNDING_NS * len(self._game.nodes))
        for pure in self._rounder.pure_equilibria_near(near):
            if is_sequential(self._game, pure, even := even_trembles(pure)):
                return even
        return None

    def _along_path(self, prior: Floats) -> Trembles | None:
        for point in follow(self._game, prior):
            self._effort.spend(step_cost(self._game) * (10 if point else 1))
            if not point:
                continue
            near = np.exp(point.logs)
            if found := self._pure(near) or self._finder.trembles_near(point, near):
                return found
            if self._finder.is_repeat:
                break
        if self._on_end and self._finder.is_repeat and (proof := self._finisher.proof_near(near)):
            self._on_end(proof)
            self._on_end = None
        return None
