"""Long integers as 16-bit limbs, lowest first. They are held in doubles, in which a sum of many
products of two limbs is exact."""

import numpy as np

from solvers.kernels.arrays import Floats
from solvers.kernels.jit import inline, kernel
from solvers.kernels.simd import product_error

_BASE = 2.0**16
TENS_AT_ONCE = 12  # a limb times 10¹² is below 2⁵⁶, which leaves room in 63 bits for a carry


@kernel
def carry(limbs: Floats, length: int, factor: int) -> int:
    """Multiply by `factor` and bring each limb into range. Returns the sign; a negative number is
    left in two's complement."""
    over = seen = 0
    for i in range(length):
        over += int(limbs[i]) * factor
        limbs[i], seen, over = over & 0xFFFF, seen | over & 0xFFFF, over >> 16
    return -1 if over < 0 else int(over > 0 or seen > 0)


@inline
def times_power_of_ten(limbs: Floats, length: int, power: int) -> None:
    """Of a number that is not negative, with its limbs in range."""
    while power > 0:
        carry(limbs, length, 10 ** min(power, TENS_AT_ONCE))
        power -= TENS_AT_ONCE


@inline
def _leading(limbs: Floats, length: int) -> tuple[float, float, int]:
    """The first hundred bits as a sum of two doubles, and the limb at which they start."""
    top = length - 1
    while top > 0 and limbs[top] == 0:
        top -= 1
    first = second = third = 0.0
    for i in range(3):
        first = first * _BASE + (limbs[top - i] if top >= i else 0.0)
        second = second * _BASE + (limbs[top - i - 3] if top >= i + 3 else 0.0)
        third = third * _BASE + (limbs[top - i - 6] if top >= i + 6 else 0.0)
    second *= _BASE**-3
    high = first + second
    return high, (second - (high - first)) + third * _BASE**-6, top


@kernel
def ratio(above: Floats, below: Floats, length: int) -> float:
    """To the nearest float."""
    a, a_low, a_top = _leading(above, length)
    b, b_low, b_top = _leading(below, length)
    quotient = a / b
    product = quotient * b
    rest = (a - product) - product_error(quotient, b, product) + a_low - quotient * b_low
    return np.ldexp(quotient + rest / b, 16 * (a_top - b_top))
