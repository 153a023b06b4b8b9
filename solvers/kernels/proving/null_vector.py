"""The integer weights that make the opponent indifferent among k replies.

They come from the Chinese remainder theorem, with a prime in each lane of a vector. The primes are
so short that doubles multiply residues exactly. An unlucky one gives weights that fail their check.
"""

from typing import Any

import numpy as np

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import inline, kernel
from solvers.kernels.proving.limbs import carry
from solvers.kernels.simd import LANES, fma, if_greater, load, splat, store
from solvers.kernels.vectors.dense import clear, dot, subtract_rows

# Residues are balanced, so below 2²⁴, and the tables' entries are below 2²⁵. The largest value that
# is reduced is a sum of two products of those: below 2⁵¹, and so exact in a double.
PRIME_BITS = 25
# 3,200 bits hold the weights of about 50 actions with 17 digits each. A sum
# of 129 residues times limbs is below 2⁸ × 2²⁴ × 2¹⁶, and so exact.
PRIMES = 128
# Payoffs of one proof may differ by this many decimal places: a float beside its rounding error,
# each with 17 digits, differ by 34. It sizes the table of tens, and each payoff's limbs.
WIDEST_SHIFT = 40
PART_BITS = 20  # 57 bits of digits are too many for a double, so they come in three parts
# Rows of the table of constants, which has a column for each prime p.
PRIME, RECIPROCAL = 0, 1
TENS = 2  # the powers of ten modulo p; then those times 2²⁰, and times 2⁴⁰
EXPONENT = TENS + 3 * (WIDEST_SHIFT + 1)  # the bits of p - 2, highest first
INVERSES = EXPONENT + PRIME_BITS  # for each count of vectors, 1 / (the other primes' product)
# Doubles from 2⁵² to 2⁵³ are the integers, so adding this rounds anything below 2⁵¹ to one.
_ROUNDER = 1.5 * 2.0**52
_PART = 2**PART_BITS - 1
_RAISED = (WIDEST_SHIFT + 1) * PRIMES  # from one part's power of ten to the next part's


@inline
def _reduced(value: Any, modulus: tuple[Any, Any]) -> Any:
    prime, reciprocal = modulus
    quotient = fma(value, reciprocal, splat(_ROUNDER)) - splat(_ROUNDER)
    return fma(quotient, splat(0.0) - prime, value)


@inline
def _write_differences(
    digits: Ints, shifts: Ints, k: int, constants: Floats, at: int, modulus: Any, work: Floats
) -> None:
    """Row r of `work`, from 1, is reply r's payoffs less the first reply's."""
    for row in range(0, k * k, k):
        for j in range(k):
            number = digits[row + j]
            tens = (TENS + shifts[row + j]) * PRIMES + at
            residue = splat(float(number >> 2 * PART_BITS)) * load(constants, tens + 2 * _RAISED)
            residue = fma(
                splat(float(number >> PART_BITS & _PART)), load(constants, tens + _RAISED), residue
            )
            residue = fma(splat(float(number & _PART)), load(constants, tens), residue)
            if row:
                residue = residue - load(work, j * LANES)
            store(work, (row + j) * LANES, _reduced(residue, modulus))


@inline
def _eliminate(work: Floats, k: int, modulus: Any) -> Any:
    """To upper triangular form, with no division. Returns the factor that the minors gained."""
    surplus = pivots = splat(1.0)
    for column in range(k - 1):
        top = chosen = (column + 1) * k
        while work[(chosen + column) * LANES] == 0.0 and chosen < (k - 1) * k:
            chosen += k
        for j in range(column, k if chosen != top else 0):
            ours, theirs = load(work, (top + j) * LANES), load(work, (chosen + j) * LANES)
            store(work, (top + j) * LANES, theirs)
            store(work, (chosen + j) * LANES, ours)
        pivot = load(work, (top + column) * LANES)
        for row in range(top + k, k * k, k):
            factor = splat(0.0) - load(work, (row + column) * LANES)
            for j in range(column + 1, k):
                scaled = pivot * load(work, (row + j) * LANES)
                crossed = fma(factor, load(work, (top + j) * LANES), scaled)
                store(work, (row + j) * LANES, _reduced(crossed, modulus))
        surplus, pivots = _reduced(surplus * pivots, modulus), _reduced(pivots * pivot, modulus)
    return surplus


@inline
def _inverse(value: Any, constants: Floats, at: int, modulus: Any) -> Any:
    """By Fermat, its power p - 2."""
    power = one = splat(1.0)
    for bit in range(PRIME_BITS):
        is_set = load(constants, (EXPONENT + bit) * PRIMES + at)
        power = _reduced(
            _reduced(power * power, modulus) * if_greater(is_set, splat(0.5), value, one), modulus
        )
    return power


@kernel
def _write_residues(
    digits: Ints,
    shifts: Ints,
    k: int,
    constants: Floats,
    at: int,
    vectors: int,
    work: Floats,
    out: Floats,
) -> None:
    """Row j of `out` gets the multiple of each prime's cofactor that weight j has."""
    modulus = load(constants, PRIME * PRIMES + at), load(constants, RECIPROCAL * PRIMES + at)
    _write_differences(digits, shifts, k, constants, at, modulus, work)
    surplus = _eliminate(work, k, modulus)
    first = load(constants, (INVERSES + vectors) * PRIMES + at)
    if k > 2:
        first = _reduced(first * _inverse(surplus, constants, at, modulus), modulus)
    store(out, (k - 1) * PRIMES + at, first)
    for column in range(k - 2, -1, -1):
        row, total = (column + 1) * k, splat(0.0)
        pivot = load(work, (row + column) * LANES)
        for j in range(column + 1, k):
            weight = load(out, j * PRIMES + at)
            total = _reduced(total - weight * load(work, (row + j) * LANES), modulus)
            store(out, j * PRIMES + at, _reduced(weight * pivot, modulus))
        store(out, column * PRIMES + at, total)


@inline
def limbs_for(vectors: int) -> int:
    """Enough for the product of their primes."""
    return vectors * LANES * PRIME_BITS // 16 + 1


@kernel
def write_weights(
    numbers: tuple[Ints, Ints],
    k: int,
    vectors: int,
    tables: tuple[Floats, Floats],
    space: tuple[Floats, Floats, Floats],
    ramp: Ints,
) -> bool:
    """Payoff j of reply r is digits * 10**shifts at r * k + j. Row j of `weights` gets weight j's
    limbs. False unless the last is positive and none is negative.

    `cofactors` has the product of all the primes but one, for each, and then the whole product.
    """
    (digits, shifts), (constants, cofactors), (work, residues, weights) = numbers, tables, space
    primes, length, sign = vectors * LANES, limbs_for(vectors), 1
    for at in range(0, primes, LANES):
        _write_residues(digits, shifts, k, constants, at, vectors, work, residues)
    for j in range(k - 1, -1, -1):
        # The sum of residue / prime, rounded, is how many whole products to take off.
        work[primes] = -np.rint(dot(residues, j * PRIMES, constants[RECIPROCAL], primes))
        for i in range(primes):
            work[i] = residues[j, i]
        clear(weights, j * weights.shape[1], length + LANES)
        subtract_rows(weights, j * weights.shape[1], cofactors, ramp, work, primes + 1, length)
        found = carry(weights[j], length, -sign)
        if j == k - 1 and found < 0:
            sign, found = -1, -carry(weights[j], length, -1)  # its complement's complement
        if found < (j == k - 1):
            return False
    return True
