"""The linear systems of Newton's method. One player's equations do not involve each other's
unknowns, so that part of the matrix is the identity, and is not stored."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solvers.bimatrix.algorithms.logit.numbers import Doubles

Vector = np.ndarray  # of either kind of float
_FADED, _MOST_POWERS = 1e-4, 60


class System(NamedTuple):
    """[[I, upper], [lower, corner]]."""

    upper: Vector
    lower: Vector
    corner: Vector

    def solver(self, numbers: Doubles, eliminates: bool, often: bool) -> Callable[[Vector], Vector]:
        """Eliminating the identity makes the matrix smaller, but squares its condition."""
        (upper, lower, corner), size = self, len(self.upper)
        if not eliminates:
            identity = np.eye(size, dtype=upper.dtype)
            return numbers.solver(np.block([[identity, upper], [lower, corner]]), often)
        solve_rest = numbers.solver(corner - numbers.product(lower, upper), often)

        def solve(right: Vector) -> Vector:
            rest = solve_rest(right[size:] - lower @ right[:size])
            return np.concatenate([right[:size] - upper @ rest, rest])

        return solve


def stays_regular(before: System, after: System, numbers: Doubles, eliminates: bool) -> bool:
    """Whether no system between the two is singular. A determinant's sign would miss two
    bifurcations that come together, as they do where three actions are nearly alike.

    Each is their mean times I + tC, for some t from -1 to 1. So it is enough that C's powers tend
    to zero, which power iteration shows.
    """
    pairs = [*zip(before, after, strict=True)]
    solve = System(*((old + new) / 2 for old, new in pairs)).solver(numbers, eliminates, True)
    (upper, lower, corner), size = ((new - old) / 2 for old, new in pairs), len(after.upper)
    rest, start = np.hstack([lower, corner]), scattered(size + len(corner))

    def power(probe: Vector) -> Vector:
        return solve(np.concatenate([upper @ probe[size:], rest @ probe]))

    # The unknowns may differ in scale, and then even a probe that will vanish grows at first.
    probe = power(first := power(start))
    units = np.maximum(np.maximum(np.abs(first), np.abs(probe)), 1)
    probe = units * start if units.max() > 10 else probe
    for _ in range(_MOST_POWERS // 2):
        probe = power(power(probe))
        if (np.abs(probe) < _FADED * units).all():
            return True
    return False


@lru_cache(8)
def scattered(count: int) -> Vector:
    """Numbers about 1 in size, with no pattern."""
    return np.random.default_rng(0).normal(size=count)
