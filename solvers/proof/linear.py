"""Square integer linear systems, solved exactly and without blocking the clock."""

import math
from collections.abc import Sequence

import gmpy2
from flint import fmpz_mat, nmod_mat
from gmpy2 import mpz

from solvers.games.interrupt import pulse

# FLINT cannot be interrupted, so it gets only systems that take it some tens of milliseconds.
_LARGEST_DIRECT_WORK = 2e10
_PRIMES = (2**61 - 1, 2**62 - 57, 2**60 - 93)


def solve_integers(rows: list[list[int]], right: list[int]) -> list[mpz] | None:
    """A positive multiple of the solution of rows · z = right, or None if it is singular."""
    size = len(rows)
    bits = max(max(max(row), -min(row)) for row in rows).bit_length()
    if size**3 * (bits + 64) ** 2 > _LARGEST_DIRECT_WORK:
        return _solve_by_lifting(rows, right, bits)
    try:
        solution = fmpz_mat(rows).solve(fmpz_mat(size, 1, right))
    except ZeroDivisionError:
        return None
    return _integers(solution.numer_denom()[0].entries())


def _integers(entries: Sequence[object]) -> list[mpz]:
    return [mpz(int(entry)) for entry in entries]  # type: ignore[call-overload]


def _solve_by_lifting(rows: list[list[int]], right: list[int], bits: int) -> list[mpz] | None:
    """Dixon's p-adic lifting, one digit at a time."""
    size, matrix = len(rows), fmpz_mat(rows)
    for prime in _PRIMES:
        pulse()
        try:
            inverse = nmod_mat(matrix, prime).inv()
        except ZeroDivisionError:
            continue
        # Hadamard's bound on the numerators and on the denominator.
        bound_bits = size * (bits + math.log2(size) / 2) + max(map(abs, right)).bit_length()
        residual = fmpz_mat(size, 1, right)
        digits = []
        for _ in range(int((2 * bound_bits + 2) / math.log2(prime)) + 1):
            pulse()
            digit = [int(entry) for entry in (inverse * nmod_mat(residual, prime)).entries()]
            residual = (residual - matrix * fmpz_mat(size, 1, digit)) / prime
            digits.append(digit)
        residues = [_from_digits(column, prime) for column in zip(*digits, strict=True)]
        return _reconstruct(residues, mpz(prime) ** len(digits))
    return None


def _from_digits(digits: Sequence[int], prime: int) -> mpz:
    pulse()
    values, base = [mpz(digit) for digit in digits], mpz(prime)
    while len(values) > 1:
        values.append(mpz())
        values = [values[i] + values[i + 1] * base for i in range(0, len(values) - 1, 2)]
        base *= base
    return values[0]


def _reconstruct(residues: list[mpz], modulus: mpz) -> list[mpz]:
    """The numerators, over one positive denominator, of the small fractions with these residues."""
    bound = gmpy2.isqrt(modulus // 2)
    denominator = mpz(1)
    numerators: list[mpz] = []
    for residue in residues:
        pulse()
        numerator = (residue * denominator + bound) % modulus - bound
        if numerator > bound:
            numerator, factor = _small_fraction(numerator, modulus, bound)
            numerators = [earlier * factor for earlier in numerators]
            denominator *= factor
        numerators.append(numerator)
    return numerators


def _small_fraction(residue: mpz, modulus: mpz, bound: mpz) -> tuple[mpz, mpz]:
    previous, current, before, factor = modulus, residue, mpz(0), mpz(1)
    while current > bound:
        pulse()
        quotient, remainder = divmod(previous, current)
        previous, current = current, remainder
        before, factor = factor, before - quotient * factor
    return (current, factor) if factor > 0 else (-current, -factor)
