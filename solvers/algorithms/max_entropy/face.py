"""All of one player's optimal strategies, found exactly from one equilibrium."""

import numpy as np
from gmpy2 import mpq

from solvers.games.payoffs import Payoffs
from solvers.games.profile import Weights, rounded
from solvers.kernels.arrays import Floats
from solvers.proof.affine import Cone, indifference, spread
from solvers.proof.exact_measures import best_replies
from solvers.searching.highs import INFINITY, add_rows, new_model


class Face:
    """The mixes of best replies to `other` against which `other` stays a best reply.

    Those are the points of `cone` at which no limit is negative. A limit is a weight, or the
    shortfall of one of the opponent's actions. None is zero all over the face, and `inside` is a
    point at which all are positive.
    """

    def __init__(self, own: Payoffs, opponent: Payoffs, mix: Weights, other: Weights) -> None:
        self.actions, self._count = best_replies(own, other), own.actions
        played = [action for action, weight in enumerate(other) if weight]
        unplayed = [action for action, weight in enumerate(other) if not weight]
        table, size = opponent.integers[0], len(self.actions)
        equations = indifference(table, played, self.actions)
        forms = np.array(
            [
                *np.eye(size, dtype=int).tolist(),
                *indifference(table, [played[0], *unplayed], self.actions),
            ],
            object,
        )
        corner = np.array([mix[action] for action in self.actions], object)
        self._span(equations, forms)
        held = [at for at, value in enumerate(self._forms @ corner) if value == 0]
        way_in, stuck = _way_in(self.limits[held])
        direction = way_in @ self.cone.floats(self.cone.spanning)
        if stuck.any():
            self._span(equations + self._forms[held][stuck].tolist(), self._forms)
        self.inside = self._step_inside(corner, direction[self.cone.free])

    def _span(self, equations: list[list[int]], forms: np.ndarray) -> None:
        self.cone = Cone(equations, len(self.actions))
        exact = forms @ self.cone.spanning.T
        sizes = np.abs(exact).max(axis=1)
        self._forms, exact, sizes = forms[sizes > 0], exact[sizes > 0], sizes[sizes > 0]
        # Each on its own scale, so that one made of the payoffs' last digits counts like any other.
        self.limits = np.array(
            [[float(mpq(n, size)) for n in row] for row, size in zip(exact, sizes, strict=True)]
        )

    def _step_inside(self, corner: np.ndarray, direction: Floats) -> Floats:
        start = np.array(rounded(list(corner)))[self.cone.free]
        room, rates = self.limits @ start, self.limits @ direction
        step = np.min(
            room[rates < 0] / -rates[rates < 0], initial=1 / (np.abs(direction).max() or 1)
        )
        return start + step / 2 * direction

    def strategy(self, weights: Weights) -> Weights | None:
        """Of a point of the cone. None if it is outside the face."""
        if not any(weights) or min(self._forms @ np.array(weights, object)) < 0:
            return None
        return spread(weights, self.actions, self._count)


def _way_in(limits: Floats) -> tuple[Floats, np.ndarray]:
    """A direction that raises every limit that can be raised, and those that cannot."""
    count, size = limits.shape
    if not count:
        return np.zeros(size), np.zeros(0, bool)
    lower, upper = np.r_[[-INFINITY] * size, [0] * count], np.r_[[INFINITY] * size, [1] * count]
    model = new_model(lower, upper, np.r_[np.zeros(size), -np.ones(count)])
    add_rows(
        model, 0, INFINITY, (np.arange(size), limits), (size + np.arange(count)[:, None], -1.0)
    )
    model.run()
    solution = np.array(model.getSolution().col_value)
    return solution[:size], solution[size:] < 0.5
