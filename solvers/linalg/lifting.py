"""Dixon's p-adic lifting (Dixon, 1982), in steps of a few milliseconds.

It works on the integers themselves, so a system that floats find singular costs no more.
"""

import math
from collections.abc import Iterator

import numpy as np
from gmpy2 import isqrt, mpz, prev_prime

from solvers.interrupt import check_cancelled, in_blocks
from solvers.kernels.arrays import Residues
from solvers.kernels.proving.modular import carry_over, eliminate_columns, lift, write_digits

_PRIMES_TRIED = 3
_PRODUCTS_PER_CHECK = 10**7
_SPARE_BITS = 64  # a fraction that leaves this much of the modulus unused is no accident
# Shares of Hadamard's bound at which to look for the solution. That of a structured game is far
# shorter than the bound, and that of random decimals about a fifth shorter.
_RECONSTRUCT_AT = (1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 0.82, 1)


def solve_by_lifting(rows: list[list[int]], right: list[int]) -> list[mpz] | None:
    """A positive multiple of the solution, or None if the matrix is singular for every prime."""
    prime = int(2**31.9 / math.sqrt(len(rows) + 4))
    for _ in range(_PRIMES_TRIED):
        prime = int(prev_prime(prime))
        system = _System(rows, right, prime)
        if system.invert():
            return system.solve()
    return None


class _System:
    def __init__(self, rows: list[list[int]], right: list[int], prime: int) -> None:
        self._size, self._prime = len(rows), prime
        self._hadamard_bits = self._size * math.log2(self._size + 1) / 2
        equations = [self._in_digits([*row, side]) for row, side in zip(rows, right, strict=True)]
        self._first = np.cumsum([0, *map(len, equations)])
        stacked = np.concatenate(equations)
        self._matrix, self._residual = stacked[:, :-1].copy(), stacked[:, -1].astype(np.int64)

    def _in_digits(self, integers: list[int]) -> Residues:
        check_cancelled()
        bits = max(max(integers), -min(integers)).bit_length()
        self._hadamard_bits += bits
        length = 4 * (bits // 32 + 1)
        packed = bytearray().join([n.to_bytes(length, "little", signed=True) for n in integers])
        digits = np.empty(
            (int((bits + 1.01) / math.log2(self._prime)) + 1, len(integers)), np.int32
        )
        write_digits(np.frombuffer(packed, "<u4").reshape(len(integers), -1), self._prime, digits)
        return digits

    def invert(self) -> bool:
        size, prime = self._size, self._prime
        square, swaps = self._matrix[self._first[:-1]].astype(np.int64), np.zeros(size, np.int64)
        stride = 1 + _PRODUCTS_PER_CHECK // size**2
        for start in range(0, size, stride):
            check_cancelled()
            stop = min(start + stride, size)
            if not eliminate_columns(square, swaps, np.empty(size, np.int32), prime, start, stop):
                return False
        order = list(range(size))
        for column, other in reversed(list(enumerate(swaps.tolist()))):
            order[column], order[other] = order[other], order[column]
        balanced = (square + prime // 2) % prime - prime // 2
        self._inverse = np.ascontiguousarray(balanced[:, order], np.int32)
        return True

    def solve(self) -> list[mpz] | None:
        prime = self._prime
        most = 2 * (self._hadamard_bits + _SPARE_BITS + 32) / math.log2(prime)
        digits = np.empty((math.ceil(most), self._size), np.int32)
        # One random combination of the unknowns has their common denominator, up to a small factor.
        combination = np.random.default_rng(0).integers(1, 2**16, self._size)
        lifted, combined = 0, np.zeros(len(digits), np.int64)
        for share in _RECONSTRUCT_AT:
            wanted = math.ceil(share * most)
            while lifted < wanted:
                check_cancelled()
                stop = min(lifted + 1 + _PRODUCTS_PER_CHECK // self._matrix.size, wanted)
                state = self._first, self._residual, np.empty_like(self._residual)
                lift(self._inverse, self._matrix, *state, prime, digits[lifted:stop])
                combined[lifted:stop], lifted = digits[lifted:stop] @ combination, stop
            modulus = mpz(prime) ** lifted
            residue = _from_digits(combined[:lifted].tolist(), prime)
            top, bottom = _reconstruct(residue, modulus, isqrt(modulus // 2))
            if (abs(top) + 1) * bottom < modulus >> _SPARE_BITS:
                return self._numerators(digits[:lifted], bottom, max(abs(top), bottom))
        return None

    def _numerators(self, digits: Residues, denominator: mpz, magnitude: mpz) -> list[mpz]:
        """With the denominator known, half of the digits are enough."""
        prime = self._prime
        needed = (magnitude.bit_length() + 3 * _SPARE_BITS) / math.log2(prime)
        digits = digits[: math.ceil(needed)]
        modulus = mpz(prime) ** len(digits)
        bound = min(magnitude << _SPARE_BITS, modulus >> _SPARE_BITS // 2)
        numerators: list[mpz] = []
        missing = mpz(1)  # the factor of the denominator that the combination lacks
        for residue in _multiples(digits, prime, denominator, modulus):
            numerator, factor = _reconstruct(residue * missing, modulus, bound)
            if factor != 1:
                numerators = [earlier * factor for earlier in numerators]
                missing *= factor
            numerators.append(numerator)
        return numerators


def _multiples(digits: Residues, prime: int, factor: mpz, modulus: mpz) -> Iterator[mpz]:
    """`factor` times the number in each column, up to multiples of the modulus.

    It is a matrix product with the multiples of each place's value, in limbs so short that doubles
    sum them exactly.
    """
    width, stride = modulus.bit_length() // 16 + 1, 2**38 // (prime + 2**10)
    sums, place_value = np.zeros((digits.shape[1], width), np.int64), factor % modulus
    stride = min(stride, 1 + 20 * _PRODUCTS_PER_CHECK // sums.size)
    for start in range(0, len(digits), stride):
        check_cancelled()
        block = digits[start : start + stride].T.astype(np.float64)
        values = np.empty((block.shape[1], width))
        for row in values:
            row[:] = np.frombuffer(place_value.to_bytes(2 * width, "little"), "<u2")
            place_value = place_value * prime % modulus
        for rows in in_blocks(*sums.shape):
            sums[rows] += (block[rows] @ values).astype(np.int64)
    for rows in in_blocks(*sums.shape):
        limbs = np.empty((len(sums[rows]), width + 4), "<u2")
        carry_over(sums[rows], limbs)
        for number in limbs:
            check_cancelled()
            yield mpz.from_bytes(number.tobytes(), "little", signed=True)


def _from_digits(digits: list[int], prime: int) -> mpz:
    values, base = [mpz(digit) for digit in digits], mpz(prime)
    while len(values) > 1:
        values.append(mpz())
        values = [values[i] + values[i + 1] * base for i in range(0, len(values) - 1, 2)]
        base *= base
    return values[0]


def _reconstruct(residue: mpz, modulus: mpz, bound: mpz) -> tuple[mpz, mpz]:
    """Rational reconstruction: Euclid's first fraction whose numerator is within the bound."""
    previous, current, before, factor = modulus, residue % modulus, mpz(0), mpz(1)
    steps = 0
    while current > bound:
        if (steps := steps + 1) % 256 == 0:
            check_cancelled()
        quotient, remainder = divmod(previous, current)
        previous, current = current, remainder
        before, factor = factor, before - quotient * factor
    return (current, factor) if factor > 0 else (-current, -factor)
