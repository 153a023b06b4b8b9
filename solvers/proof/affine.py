"""The exact solutions of some linear equations, and rational points among them near a float one.

FLINT cannot be interrupted, so this is for a child process.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
from gmpy2 import mpq, mpz

from solvers.games.literals import clear_denominators, nearest_float
from solvers.games.profile import Weights
from solvers.kernels.arrays import Floats

_SIMPLE_DENOMINATORS = (10**2, 10**4, 10**6)
_NEAR = 2e-7


class Cone:
    """The weights z, of some actions, at which every form is zero. Each is a combination of the
    `spanning` vectors, with the weights at `free` as the coefficients."""

    def __init__(self, forms: Sequence[Sequence[int]], count: int) -> None:
        from flint import fmpz_mat

        reduced, divisor, rank = fmpz_mat([*forms] or [[0] * count]).rref()
        rows = [[mpz(int(entry)) for entry in row] for row in reduced.tolist()[:rank]]
        leads = [next(at for at, entry in enumerate(row) if entry) for row in rows]
        self.free = sorted(set(range(count)) - set(leads))
        self.scale, sign = abs(mpz(int(divisor))), 1 if divisor > 0 else -1
        self.spanning = np.full((len(self.free), count), mpz(), object)
        for at, free in enumerate(self.free):
            self.spanning[at, free] = self.scale
            self.spanning[at, leads] = [-sign * row[free] for row in rows]

    def floats(self, integers: np.ndarray) -> Floats:
        """Of numbers on the scale of `spanning`."""
        return np.vectorize(lambda n: nearest_float(mpq(n, self.scale)), [float])(integers)

    def point(self, coefficients: Sequence[mpq]) -> Weights:
        return list(np.array(clear_denominators(coefficients)[0], object) @ self.spanning)

    def points_near(self, mix: Floats) -> Iterator[Weights]:
        """The simplest fractions first. They may have negative weights."""
        values = [Fraction(value) for value in mix[self.free].tolist()]
        for most in _SIMPLE_DENOMINATORS if values else ():
            simple = [value.limit_denominator(most) for value in values]
            if all(abs(a - b) < _NEAR for a, b in zip(simple, values, strict=True)):
                yield self.point([mpq(value) for value in simple])
        if values:
            yield self.point([mpq(value) for value in values])


def indifference(
    table: Sequence[Sequence[int]], replies: Sequence[int], actions: Sequence[int]
) -> list[list[int]]:
    """Each reply's shortfall from the first, as a form in the weights of the opponent's actions."""
    first = table[replies[0]]
    return [[first[at] - table[reply][at] for at in actions] for reply in replies[1:]]


def spread(weights: Sequence[mpz], actions: Sequence[int], count: int) -> Weights:
    full = [mpz()] * count
    for action, weight in zip(actions, weights, strict=True):
        full[action] = weight
    return full
