"""Rational solutions of some linear equations, near a float one. They are only proposals."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
from gmpy2 import mpq, mpz

from solvers.core.literals import clear_denominators
from solvers.core.rationals import Weights
from solvers.interrupt import in_blocks
from solvers.kernels.arrays import Floats
from solvers.linalg.independent import column_basis
from solvers.linalg.linear import solve_with_denominator

_SIMPLE_DENOMINATORS, _NEAR = (10**2, 10**4, 10**6), 2e-7
_SLOWNESS = 40  # of Python's integers, beside floats


class AffineSubspace:
    """The z at which every form is zero, and whose product with `sizes` is 1. The forms are rows of
    Python's integers. Some entries of z are `free`, and they fix the `basic` ones."""

    def __init__(self, forms: np.ndarray, sizes: Sequence[int], near: Floats) -> None:
        equations = np.vstack([np.array(sizes, object), forms])
        rows, self.basic = _independent(equations, near)
        self.free = sorted(set(range(len(near))) - set(self.basic))
        self._equations, self._near = equations[rows], near

    def points(self) -> Iterator[Weights]:
        """Multiples of z, the simplest fractions first. They may have negative weights."""
        values = [Fraction(value) for value in self._near[self.free].tolist()]
        for most in _SIMPLE_DENOMINATORS if values else ():
            simple = [value.limit_denominator(most) for value in values]
            is_simple = math.lcm(*{value.denominator for value in simple}) <= most
            if is_simple and all(abs(a - b) < _NEAR for a, b in zip(simple, values, strict=True)):
                yield from self._point(simple)
                break
        yield from self._point(values)

    def sensitivities(self) -> list[mpq]:
        """About how far each basic entry would move if the forms were 1 away from zero."""
        rng, count = np.random.default_rng(0), len(self.basic) - 1
        errors = rng.integers(500, 1500, count) * rng.choice([-1, 1], count)
        square = self._equations[:, self.basic].tolist()
        moves, denominator = solve_with_denominator(square, [0, *errors.tolist()]) or ((), 1)
        return [abs(mpq(move, 1000 * denominator)) for move in moves]

    def _point(self, values: list[Fraction]) -> Iterator[Weights]:
        given, unit = clear_denominators([*map(mpq, values)])
        right = -self._equations[:, self.free].dot(np.array(given, object))
        right[0] += unit
        square = self._equations[:, self.basic].tolist()
        if solved := solve_with_denominator(square, [*map(int, right)]):
            weights = [*solved[0], *(weight * solved[1] for weight in given)]
            yield spread(weights, self.basic + self.free, len(self._near))


def unit_rows(forms: np.ndarray) -> Floats:
    """Each row of integers over its largest, so that one made of the payoffs' last digits counts
    like any other."""
    floats = np.zeros(forms.shape)
    for rows in in_blocks(len(forms), _SLOWNESS * forms.shape[1]):
        floats[rows] = forms[rows] / np.abs(forms[rows]).max(axis=1, keepdims=True, initial=1)
    return floats


def spread(weights: Sequence[mpz], actions: Sequence[int], count: int) -> Weights:
    full = [mpz()] * count
    for action, weight in zip(actions, weights, strict=True):
        full[action] = weight
    return full


def _independent(equations: np.ndarray, near: Floats) -> tuple[list[int], list[int]]:
    """The rows and columns of a largest nonsingular square, with row 0 first. Likely actions are
    preferred."""
    floats = unit_rows(equations) * np.sqrt(near + 1e-12)
    columns = column_basis(equations, floats)
    return column_basis(equations[:, columns].T, floats[:, columns].T, first=0), columns
