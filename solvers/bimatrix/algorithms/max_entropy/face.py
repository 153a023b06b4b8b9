"""The strategies that one player can use in equilibrium with a given one of the other's."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from gmpy2 import mpz

from solvers.bimatrix.checker import is_strategy, played
from solvers.bimatrix.proof.exact_measures import best_replies
from solvers.core.payoffs import Payoffs
from solvers.core.rationals import Weights, rounded
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats
from solvers.linalg.affine import unit_rows


class Face:
    """The mixes of best replies to `other` against which `other` stays a best reply.

    Actions that the opponent cannot tell apart are one group, which shares its weight evenly. A
    point has a weight for each group. It is on the face if no form is negative there, and the
    first `equations` of them are zero. A form is the shortfall of one of the opponent's actions.
    """

    def __init__(self, own: Payoffs, opponent: Payoffs, other: Weights) -> None:
        self._count, actions, replies = own.actions, best_replies(own, other), played(other)
        table = np.array(opponent.integers[0], object)[:, actions]
        shortfalls = table[replies[0]] - table
        equations = _distinct(row for row in shortfalls[replies] if row.any())
        inequalities = _distinct(row for row in np.delete(shortfalls, replies, 0) if row.min() < 0)
        forms = np.array(equations + inequalities, object).reshape(-1, len(actions))
        groups = defaultdict(list)
        for action, column in zip(actions, forms.T, strict=True):
            groups[tuple(column)].append(action)
        self._groups, self.equations = [*groups.values()], len(equations)
        self.forms = np.array([*groups], object).reshape(len(groups), -1).T
        self.floats = unit_rows(self.forms)
        self.sizes: Floats = np.array([*map(len, self._groups)], float)

    def point_of(self, strategy: Weights) -> Weights:
        return [sum((strategy[action] for action in group), mpz()) for group in self._groups]

    def strategy_at(self, point: Weights) -> Weights:
        strategy, common = [mpz()] * self._count, math.lcm(*map(len, self._groups))
        for group, weight in zip(self._groups, point, strict=True):
            for action in group:
                strategy[action] = weight * (common // len(group))
        return strategy

    def holds(self, point: Weights) -> bool:
        return is_strategy(point) and not any(self.violations(dict(enumerate(point))))

    def violations(self, weights: dict[int, mpz]) -> Iterator[tuple[int, int]]:
        """Each form that the weights violate, with 1 if it is negative and -1 if positive."""
        groups, factors = [*weights], np.array([*weights.values()], object)
        for at, form in enumerate(self.forms):
            check_cancelled()
            value = form[groups].dot(factors)
            if value < 0 or (value and at < self.equations):
                yield at, 1 if value < 0 else -1

    def entropy(self, point: Weights) -> float:
        return entropy(rounded(point)) + float(np.log(self.sizes) @ rounded(point))


def entropy(mix: list[float]) -> float:
    return -math.fsum(p * math.log(p) for p in mix if p)


def _distinct(rows: Iterator[np.ndarray]) -> list[tuple[int, ...]]:
    seen: dict[tuple[int, ...], None] = {}
    for row in rows:
        check_cancelled()
        seen[tuple(row)] = None
    return [*seen]
