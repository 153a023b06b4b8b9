"""Exact expected payoffs against a strategy of short weights, in machine integers.

A payoff is its digits times a power of ten. Digits and weights are cut into limbs, and their
products are added up for each action and power. Only those few sums become long integers.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from gmpy2 import mpz

from solvers.core.payoffs import Payoffs
from solvers.core.rationals import Weights
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.numbers.decimals import shortest_decimals
from solvers.kernels.proving.short_sums import MOST_TERMS, SHIFTS, WEIGHT_BITS, add_products

_LIMB_VALUES = np.array([1 << shift for shift in SHIFTS], object)
_FEWEST_TERMS = 64  # with no more, long integers are as quick
_CELLS_AT_ONCE = 30_000


def are_short(payoffs: Payoffs, weights: Weights) -> bool:
    """Whether `short_weighted_payoffs` can take these positive weights, and is worth it."""
    return (
        _FEWEST_TERMS < len(weights) <= MOST_TERMS
        and payoffs.numbers.slots is None
        and max(weights).bit_length() <= WEIGHT_BITS
    )


def short_weighted_payoffs(
    payoffs: Payoffs, actions: Sequence[int], support: list[int], weights: Weights
) -> Iterator[tuple[mpz, int]]:
    """Each action's payoffs against the support, times the weights, as a sum and a denominator."""
    short = np.array([*map(int, weights)], np.int64)
    stride, against = 1 + _CELLS_AT_ONCE // len(support), np.array(support)
    for start in range(0, len(actions), stride):
        check_cancelled()
        own = np.array(actions[start : start + stride])
        yield from _row_sums(payoffs.numbers.floats[against, own[:, None]], short)


def _row_sums(floats: Floats, weights: Ints) -> Iterator[tuple[mpz, int]]:
    digits, exponents = shortest_decimals(floats)
    least = min(int(exponents.min()), 0)
    powers = int(exponents.max()) - least + 1
    sums = np.zeros((len(floats) * powers, len(SHIFTS)), np.int64)
    add_products(digits, exponents - least, weights, sums)
    used = np.flatnonzero(sums.any(axis=1))
    joined = sums[used].astype(object).dot(_LIMB_VALUES)
    totals, tens = [mpz()] * len(floats), [mpz(10) ** power for power in range(powers)]
    for at, total in zip(used.tolist(), joined, strict=True):
        totals[at // powers] += total * tens[at % powers]
    return ((total, 10**-least) for total in totals)
