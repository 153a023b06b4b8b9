"""Exact sums of digits times weights, in machine integers."""

import numba

from solvers.kernels.arrays import Ints
from solvers.kernels.jit import INTS, entry

WEIGHT_BITS = 60
MOST_TERMS = 2**13  # a product of limbs has 50 bits, so this many fit a machine integer
SHIFTS = (0, 20, 40, 30, 50, 70)  # of the six sums in a bin
_TABLE = numba.int64[:, ::1]


@entry(_TABLE, _TABLE, INTS, _TABLE)
def add_products(digits: Ints, powers: Ints, weights: Ints, sums: Ints) -> None:
    """`sums` has a bin for each row and power. Digits, of 57 bits and a sign, are cut into limbs of
    20 bits, and weights into limbs of 30."""
    bins_per_row = len(sums) // len(digits)
    for i in range(len(digits)):
        for j in range(len(weights)):
            number, at = digits[i, j], i * bins_per_row + powers[i, j]
            low, middle, high = number & 0xFFFFF, number >> 20 & 0xFFFFF, number >> 40
            for half in range(2):
                weight = weights[j] >> 30 * half & 0x3FFFFFFF
                sums[at, 3 * half] += low * weight
                sums[at, 3 * half + 1] += middle * weight
                sums[at, 3 * half + 2] += high * weight
