"""Benchmark games, each written from its definition. `size` is the actions of each player."""

import math
from fractions import Fraction

import numpy as np

from solvers.bimatrix.game import Game
from solvers.core.errors import InvalidInput
from solvers.core.limits import DEFAULT_LIMITS
from solvers.engine.search import seeded


def _square(size: int) -> tuple[int, int]:
    if size < 1:
        raise InvalidInput(f"size is {size}; it should be at least 1")
    DEFAULT_LIMITS.check_shape(size, size)
    return size, size


def random(size: int, seed: int = 0) -> Game:
    """Independent payoffs, uniform on [0, 1)."""
    return Game(*seeded(seed).random((2, *_square(size))))


def covariant(size: int, seed: int = 0, r: float | None = None) -> Game:
    """Standard normal payoffs with correlation `r`, which is drawn from [-1, 1] if not given.

    Paths are longest for r from -0.85 to -0.5.
    """
    rng = seeded(seed)
    a, noise = rng.standard_normal((2, *_square(size)))
    r = rng.uniform(-1, 1) if r is None else r
    if not -1 <= r <= 1:
        raise InvalidInput(f"r is {r}; a correlation lies between -1 and 1")
    return Game(a, r * a + math.sqrt(1 - r * r) * noise)


def zero_sum(size: int, seed: int = 0) -> Game:
    """The row player wins a payoff uniform on [-1, 1) from the column player."""
    a = seeded(seed).uniform(-1, 1, _square(size))
    return Game(a, -a)


def travelers_dilemma(size: int, seed: int = 0) -> Game:
    """Both claim 1 to `size` and get the lower claim; its maker takes a reward from the other."""
    own, other = np.indices(_square(size)) + 1
    reward = seeded(seed).integers(2, max(size, 2) + 1)
    a = np.minimum(own, other) + reward * np.sign(other - own)
    return Game(a, a.T)


def war_of_attrition(size: int, seed: int = 0) -> Game:
    """Each picks a time to concede and pays until the first does. The other wins; a tie splits."""
    own, other = np.indices(_square(size))
    rng = seeded(seed)
    values, costs = rng.integers(100, 1000, 2), rng.integers(1, 100, 2)
    a, b = (
        value * (1 + np.sign(own - other)) / 2 - cost * np.minimum(own, other)
        for value, cost in zip(values, costs, strict=True)
    )
    return Game(a, b.T)


def bertrand(size: int, seed: int = 0) -> Game:
    """Each sets a price from 1 to `size`. The cheaper serves a linear demand; a tie splits it."""
    own, other = np.indices(_square(size)) + 1
    rng = seeded(seed)
    unit_cost, demand_at_zero = rng.integers(size // 2 + 1), rng.integers(size + 1, 2 * size + 2)
    a = (own - unit_cost) * (demand_at_zero - own) * (1 + np.sign(other - own)) / 2
    return Game(a, a.T)


def sgc(size: int, seed: int = 0) -> Game:
    """The game of Sandholm, Gilpin and Conitzer, whose one equilibrium plays half the actions."""
    if size % 4 != 3:
        raise InvalidInput(f"size is {size}; an SGC game has 3, 7, 11, … actions (4k − 1)")
    cycle, rest = np.arange(size // 2), np.arange(size // 2, size)
    a = np.zeros(_square(size), np.int64)
    a[cycle] = 2
    a[np.ix_(cycle, cycle)] = 3
    if len(cycle) > 1:
        a[cycle, np.roll(cycle, -1)], a[np.roll(cycle, -1), cycle] = 2, 4
    b = a.T.copy()
    a[rest, rest] = b[rest, rest.reshape(-1, 2)[:, ::-1].ravel()] = 3
    return Game(a, b)


def hard_to_solve(size: int, seed: int = 0) -> Game:
    """The square game of Savani and von Stengel, in which every Lemke-Howson path is exponential.

    Both polytopes are the polar of the cyclic polytope on t = 1…2d. Its slacks are the values at t
    of a polynomial of degree d, so Lagrange's formula gives those of one half of the facets from
    the other half. After positive scaling, the coefficients are ±1 / (s − t).
    """
    d = _square(size)[0]
    if d % 2:
        raise InvalidInput(f"size is {size}; a hard-to-solve game has an even number of actions")

    def facet_of_q(label: int) -> int:
        if label in (1, d):
            return label
        return label + (-1) ** label if label < d else label - (-1) ** label

    rows, columns = range(1, d + 1), range(d + 1, 2 * d + 1)
    a = [
        [Fraction((-1) ** s, s - t) for s in map(facet_of_q, columns)]
        for t in map(facet_of_q, rows)
    ]
    return Game(a, [[Fraction((-1) ** (t + 1), s - t) for s in columns] for t in rows])
