"""Counterfactual regret minimisation, which gives a small ε at once but proves nothing.

Each information set plays its moves in proportion to the regret of not having played them. The
rounds are in `kernels/trees/regret.py`. This measures the current and the average behaviour at
growing intervals, and keeps the best.
"""

from typing import ClassVar

import numpy as np

from solvers.core.candidate import Candidate
from solvers.engine.search import Search
from solvers.kernels.arrays import Floats
from solvers.kernels.trees.regret import BEHAVIOUR, MEAN_PLAN, VECTORS, learn
from solvers.kernels.vectors.meter import QUANTUM_NS
from solvers.trees.judging import evaluate
from solvers.trees.sequences import SequenceForm

_GROWTH, _FEWEST_ROUNDS = 1.15, 4  # between two measurements, each of which costs two rounds
_OFFER_RATIO = 0.7  # of the ε last offered; a large tree's profile takes long to store


class Cfr(Search):
    saved: ClassVar[tuple[str, ...]] = ("vectors", "best", "epsilon", "offered", "look_at")

    def __init__(self, game: SequenceForm, start: Floats | None = None) -> None:
        super().__init__()
        self._game, self.vectors = game, np.zeros((VECTORS, game.count))
        self.best = self.vectors[BEHAVIOUR] = game.uniform() if start is None else start
        self.epsilon = self.offered = 2.0
        self.look_at = 2
        self.round_ns = game.table.cells.size * (game.players - 1) // 2 + 7 * game.count + 100

    def work(self) -> list[Candidate]:
        left = min(self.look_at, int(self.meter["step_limit"])) - self.steps
        rounds = min(left, 1 + QUANTUM_NS // self.round_ns)
        learn(self._game.table, self.vectors, self.steps, rounds)
        self.meter["steps"] += rounds
        self.meter["work_left"] -= rounds * self.round_ns
        if rounds == left:
            self._measure()
        if self.epsilon >= _OFFER_RATIO * self.offered and self.steps < self.meter["step_limit"]:
            return []
        self.offered = self.epsilon
        return [Candidate(self.best.copy(), "cfr")]

    def _measure(self) -> None:
        self.look_at = int(_GROWTH * self.steps) + _FEWEST_ROUNDS
        self.meter["work_left"] -= 3 * self.round_ns + 50_000
        average = self._game.behaviour_of(self.vectors[MEAN_PLAN])
        for behaviour in (self.vectors[BEHAVIOUR].copy(), average):
            if (epsilon := evaluate(self._game, behaviour).epsilon) < self.epsilon:
                self.best, self.epsilon = behaviour, epsilon
