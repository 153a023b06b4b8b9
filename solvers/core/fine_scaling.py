"""Scaling payoffs to about 31 digits, as double-doubles: the sum of a high and a low float.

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

_SLOWNESS = 20  # a cell here costs this many of NumPy's, so blocks are smaller
_MOST_CANCELLATION = 10**4  # the largest shift that leaves 27 digits
# Relative to the shift. Rounding it, the unit, a product and a sum each cost a few times 2⁻¹⁰⁶.
_ERROR = 2.0**-100
_HALF_ULP = 2.0**-53  # of a float in [1, 2]


def write_double_doubles(
    numbers: Numbers, span: mpq, shift: mpq, high: Floats, low: Floats
) -> None:
    """Write each number / span + shift as a double-double."""
    for rows in in_blocks(len(high), _SLOWNESS * high.shape[1]):
        part = numbers.rearranged(itemgetter(rows))
        halves, needs_exact = _in_floats(part, span, shift, _MOST_CANCELLATION)
        high[rows], low[rows] = _in_rationals(part, span, shift, halves, needs_exact)


def write_rounded(numbers: Numbers, span: mpq, shift: mpq, out: Floats) -> None:
    """The nearest float to each number / span + shift, which lies in [1, 2]."""
    error = _ERROR * (nearest_float(abs(shift)) + 2)
    for rows in in_blocks(len(out), _SLOWNESS * out.shape[1]):
        part = numbers.rearranged(itemgetter(rows))
        halves, needs_exact = _in_floats(part, span, shift, _HALF_ULP / _ERROR)
        needs_exact |= np.abs(halves[1]) > _HALF_ULP - error  # it might round the other way
        out[rows] = _in_rationals(part, span, shift, halves, needs_exact)[0]


def _in_floats(
    numbers: Numbers, span: mpq, shift: mpq, largest_shift: float
) -> tuple[Floats, np.ndarray]:
    """The high and low halves, and a mask of the cells that need rationals instead."""
    needs_exact = np.full(numbers.shape, abs(shift) > largest_shift or span < 1e-280)
    if numbers.slots is not None:
        needs_exact |= numbers.slots >= 0
    halves = np.zeros((2, needs_exact.size))
    if not needs_exact.all():
        digits, exponents = shortest_decimals(np.where(needs_exact, 0.0, numbers.floats).ravel())
        powers = range(exponents.min(), exponents.max() + 1)
        units = np.array([_double_double(mpq(10) ** power / span) for power in powers])
        scale_decimals(digits, exponents - powers.start, units, _double_double(shift), halves)
    return halves.reshape(2, *numbers.shape), needs_exact


def _in_rationals(
    numbers: Numbers, span: mpq, shift: mpq, halves: Floats, needs_exact: np.ndarray
) -> Floats:
    for row in np.flatnonzero(needs_exact.any(axis=1)):
        check_cancelled()
        columns = np.flatnonzero(needs_exact[row])
        values = numbers.rearranged(itemgetter((row, columns))).exact()
        halves[:, row, columns] = np.transpose([_double_double(v / span + shift) for v in values])
    return halves


def _double_double(value: mpq) -> tuple[float, float]:
    high = nearest_float(value)
    return high, nearest_float(value - mpq(high))
