"""Exact expected payoffs against a strategy of short weights, in machine integers.

A payoff is its digits times a power of ten. Digits and weights are cut into limbs, and their
products are added up for each action and power. Only those few sums become long integers.
"""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
from gmpy2 import mpz

from solvers.core.payoffs import Payoffs
from solvers.core.rationals import Weights
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.numbers.decimals import shortest_decimals

_DIGIT_BITS, _DIGIT_LIMBS = 20, 3  # 17 digits take 57 bits
_WEIGHT_BITS, _WEIGHT_LIMBS = 30, 2
_MOST_TERMS = 2 ** (63 - _DIGIT_BITS - _WEIGHT_BITS)  # whose sum fits a machine integer
_FEWEST_TERMS = 64  # with no more, long integers are as quick
_CELLS_AT_ONCE = 30_000


def are_short(payoffs: Payoffs, weights: Weights) -> bool:
    """Whether `short_weighted_payoffs` can take these positive weights, and is worth it."""
    return (
        _FEWEST_TERMS < len(weights) <= _MOST_TERMS
        and payoffs.numbers.slots is None
        and max(weights).bit_length() <= _WEIGHT_BITS * _WEIGHT_LIMBS
    )


def short_weighted_payoffs(
    payoffs: Payoffs, actions: Sequence[int], support: list[int], weights: Weights
) -> Iterator[tuple[mpz, int]]:
    """Each action's payoffs against the support, times the weights, as a sum and a denominator."""
    limbs = _limbs(np.array([*map(int, weights)]), _WEIGHT_BITS, _WEIGHT_LIMBS)
    stride, against = 1 + _CELLS_AT_ONCE // len(support), np.array(support)
    for start in range(0, len(actions), stride):
        check_cancelled()
        own = np.array(actions[start : start + stride])
        yield from _row_sums(payoffs.numbers.floats[against, own[:, None]], limbs)


def _row_sums(floats: Floats, weights: list[tuple[int, Ints]]) -> Iterator[tuple[mpz, int]]:
    digits, exponents = shortest_decimals(floats)
    least = min(int(exponents.min()), 0)
    powers = int(exponents.max()) - least + 1
    bins = (exponents - least + powers * np.arange(len(floats))[:, None]).ravel()
    used = np.flatnonzero(np.bincount(bins))
    sums = np.zeros(len(used), object)
    for (shift, digit), (more, weight) in product(
        _limbs(digits, _DIGIT_BITS, _DIGIT_LIMBS), weights
    ):
        part = np.zeros(len(floats) * powers, np.int64)
        np.add.at(part, bins, (digit * weight).ravel())
        sums += part[used].astype(object) << (shift + more)
    totals, tens = [mpz()] * len(floats), [mpz(10) ** power for power in range(powers)]
    for at, total in zip(used.tolist(), sums, strict=True):
        totals[at // powers] += total * tens[at % powers]
    return ((total, 10**-least) for total in totals)


def _limbs(numbers: Ints, bits: int, count: int) -> list[tuple[int, Ints]]:
    """Each limb, after its shift. The last has the sign."""
    *lower, top = range(0, bits * count, bits)
    return [*((shift, numbers >> shift & 2**bits - 1) for shift in lower), (top, numbers >> top)]
