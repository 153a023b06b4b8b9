"""Damped Newton on the Fischer-Burmeister equations, which hold just where each action has a weight
or a shortfall, and not both. It starts from where learning ends, and then from random points."""

from collections.abc import Generator, Iterator
from itertools import count
from typing import ClassVar

import numpy as np

from solvers.core.candidate import Candidate
from solvers.engine.search import Search, seeded
from solvers.kernels.arrays import Floats
from solvers.kernels.vectors.meter import may_step
from solvers.n_player.algorithms.finish import Finisher
from solvers.n_player.algorithms.paths import InWhole
from solvers.n_player.tensors import PayoffTensors

_SHORTFALL_SCALE, _ROUNDS = 10, 30
_PATIENCE, _PROGRESS = 8, 0.9  # in so many steps the squared residual must fall by this factor
_CLOSE = 1e-18


class Newton(Search):
    saved: ClassVar[tuple[str, ...]] = ("number",)

    def __init__(
        self, tensors: PayoffTensors, seed: int, finisher: Finisher, in_whole: InWhole
    ) -> None:
        super().__init__()
        self._tensors, self._seed = tensors, seed
        self._finisher, self._in_whole = finisher, in_whole
        self._members = np.repeat(np.eye(len(tensors.shape)), tensors.shape, axis=0)
        self._cost = 100_000 + 2 * len(tensors.shape) * tensors.size + tensors.count**3 // 8
        self.number, self._steps = 0, self._trials()

    def work(self) -> list[Candidate]:
        candidates: list[Candidate] = []
        while may_step(self.meter) and not candidates:
            candidates = next(self._steps)
            self.meter["steps"] += 1
            self.meter["work_left"] -= self._cost
        return candidates

    def _trials(self) -> Iterator[list[Candidate]]:
        while True:
            weights = seeded(self._seed, self.number).exponential(size=self._tensors.count)
            x = self._normalised(weights**2)
            self.number += 1
            if self.number % 2:
                x = yield from self._learnt(x)
            yield from self._descend(x)

    def _normalised(self, weights: Floats) -> Floats:
        return weights / (self._members @ (weights @ self._members))

    def _learnt(self, x: Floats) -> Generator[list[Candidate], None, Floats]:
        """The mean of regret matching, with later rounds counting for more."""
        regrets, mean = np.zeros(len(x)), x
        for age in range(1, _ROUNDS + 1):
            expected = self._tensors.linearised(x)[0]
            latest = expected - self._members @ ((expected * x) @ self._members)
            regrets = np.maximum(regrets + latest, 0)
            x = self._normalised(np.maximum(regrets + latest, 0) + 1e-9 * x + 1e-100)
            mean = mean + (x - mean) * 2 / (age + 1)
            is_due = self.number == 1 and age % 10 == 0
            yield [Candidate(self._in_whole(mean), "learning")] if is_due else []
        return mean

    def _descend(self, x: Floats) -> Iterator[list[Candidate]]:
        point = np.append(x, (self._tensors.linearised(x)[0] * x) @ self._members)
        (residual, jacobian), damping, sizes = self._equations(point), 1.0, list[float]()
        for step in count():
            ridge = damping * np.linalg.norm(residual) + 1e-12
            normal = jacobian.T @ jacobian + ridge * np.eye(len(point))
            ahead = point - np.linalg.solve(normal, jacobian.T @ residual)
            trial = self._equations(ahead)
            is_better = trial[0] @ trial[0] < residual @ residual
            damping *= 1 / 3 if is_better else 5
            if is_better:
                point, (residual, jacobian) = ahead, trial
            sizes.append(float(residual @ residual))
            has_stalled = step >= _PATIENCE and sizes[-1] > _PROGRESS * sizes[-_PATIENCE]
            if sizes[-1] < _CLOSE or has_stalled:
                break
            yield []
        if sizes[-1] < _CLOSE**0.5:
            x = self._normalised(np.maximum(point[: len(x)], 0))
            yield self._finisher.candidates(self._in_whole(x), "newton")

    def _equations(self, point: Floats) -> tuple[Floats, Floats]:
        """The unknowns are the weights, and then each player's payoff."""
        members, (x, values) = self._members, np.split(point, [self._tensors.count])
        expected, jacobian = self._tensors.linearised(np.maximum(x, -0.99))
        shortfalls = _SHORTFALL_SCALE * (members @ values - expected)
        norms = np.hypot(x, shortfalls) + 1e-300
        of_shortfalls = _SHORTFALL_SCALE * (1 - shortfalls / norms)[:, None]
        in_weights = np.diag(1 - x / norms) - of_shortfalls * jacobian
        top = np.hstack([in_weights, of_shortfalls * members])
        bottom = np.hstack([members.T, np.zeros((len(values), len(values)))])
        return np.append(x + shortfalls - norms, x @ members - 1), np.vstack([top, bottom])
