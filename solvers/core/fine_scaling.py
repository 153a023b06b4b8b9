"""Scaling payoffs to about 31 digits, as the sum of a high and a low float.

What is scaled is what a payoff means, its shortest decimal, and not its binary value.
"""

from operator import itemgetter

import numpy as np
from gmpy2 import mpq

from solvers.core.literals import nearest_float
from solvers.core.number_array import Numbers
from solvers.interrupt import check_cancelled, in_blocks
from solvers.kernels.arrays import Floats
from solvers.kernels.numbers.decimals import shortest_decimals
from solvers.kernels.numbers.double_double import scale_decimals

_SLOWNESS = 20  # of a cell here, beside one in NumPy
_MOST_CANCELLATION = 10**4  # of the shift, if 27 digits are to be left
# Of the shift: its own rounding, the unit's, a product's and a sum's are each a few times 2⁻¹⁰⁶.
_ERROR = 2.0**-100
_HALF_WAY = 2.0**-53  # between two floats in [1, 2]


def write_halves(numbers: Numbers, span: mpq, shift: mpq, high: Floats, low: Floats) -> None:
    """Of each number / span + shift."""
    for rows in in_blocks(len(high), _SLOWNESS * high.shape[1]):
        part = numbers.rearranged(itemgetter(rows))
        halves, is_left = _in_floats(part, span, shift, _MOST_CANCELLATION)
        high[rows], low[rows] = _in_rationals(part, span, shift, halves, is_left)


def write_rounded(numbers: Numbers, span: mpq, shift: mpq, out: Floats) -> None:
    """The nearest float to each number / span + shift, which lies in [1, 2]."""
    error = _ERROR * (nearest_float(abs(shift)) + 2)
    for rows in in_blocks(len(out), _SLOWNESS * out.shape[1]):
        part = numbers.rearranged(itemgetter(rows))
        halves, is_left = _in_floats(part, span, shift, _HALF_WAY / _ERROR)
        is_left |= np.abs(halves[1]) > _HALF_WAY - error  # it might round the other way
        out[rows] = _in_rationals(part, span, shift, halves, is_left)[0]


def _in_floats(
    numbers: Numbers, span: mpq, shift: mpq, largest_shift: float
) -> tuple[Floats, np.ndarray]:
    """The halves, and the cells that floats cannot do."""
    is_left = np.full(numbers.shape, abs(shift) > largest_shift or span < 1e-280)
    if numbers.slots is not None:
        is_left |= numbers.slots >= 0
    halves = np.zeros((2, is_left.size))
    if not is_left.all():
        digits, exponents = shortest_decimals(np.where(is_left, 0.0, numbers.floats).ravel())
        powers = range(exponents.min(), exponents.max() + 1)
        units = np.array([_halves(mpq(10) ** power / span) for power in powers])
        scale_decimals(digits, exponents - powers.start, units, _halves(shift), halves)
    return halves.reshape(2, *numbers.shape), is_left


def _in_rationals(
    numbers: Numbers, span: mpq, shift: mpq, halves: Floats, is_left: np.ndarray
) -> Floats:
    for row in np.flatnonzero(is_left.any(axis=1)):
        check_cancelled()
        columns = np.flatnonzero(is_left[row])
        values = numbers.rearranged(itemgetter((row, columns))).exact()
        halves[:, row, columns] = np.transpose([_halves(v / span + shift) for v in values])
    return halves


def _halves(value: mpq) -> tuple[float, float]:
    high = nearest_float(value)
    return high, nearest_float(value - mpq(high))
