"""Linear algebra modulo a prime, for p-adic lifting.

Residues are balanced about zero and fit 32 bits. The prime is small enough for a whole row of
products to fit 64 bits, so a sum is reduced once, at its end.
"""

import numba
import numpy as np

from solvers.kernels.arrays import Ints, Residues
from solvers.kernels.jit import INTS, entry, inline, kernel

_RESIDUES, _INT_MATRIX = numba.int32[:, ::1], numba.int64[:, ::1]
_WORDS = numba.types.Array(numba.uint32, 2, "C")


@inline
def _divide(number: int, prime: int) -> tuple[int, int]:
    """A quotient and a balanced remainder. The quotient is short enough for floats to find."""
    quotient = np.int64(np.rint(number * (1.0 / prime)))
    return quotient, number - quotient * prime  # type: ignore[return-value]


@kernel
def _multiply(matrix: Residues, vector: Residues, out: Ints) -> None:
    """Four rows share each pass over the vector. The last may be done more than once."""
    last = len(matrix) - 1
    for i in range(0, last + 1, 4):
        k, l, m = min(i + 1, last), min(i + 2, last), min(i + 3, last)  # noqa: E741
        first, second, third, fourth = matrix[i], matrix[k], matrix[l], matrix[m]
        a = b = c = d = 0
        for j in range(len(vector)):
            factor = np.int64(vector[j])
            a, b = a + first[j] * factor, b + second[j] * factor
            c, d = c + third[j] * factor, d + fourth[j] * factor
        out[i], out[k], out[l], out[m] = a, b, c, d


@inline
def _inverse_of(residue: int, prime: int) -> int:
    previous, current, before, factor = prime, residue % prime, 0, 1
    while current > 1:
        quotient = previous // current
        previous, current = current, previous - quotient * current
        before, factor = factor, before - quotient * factor
    return _divide(factor, prime)[1]


@entry(_WORDS, numba.int64, _RESIDUES)
def write_digits(words: np.ndarray, prime: int, digits: Residues) -> None:
    """Each row of `words`, an integer in two's complement, as a column of balanced digits."""
    top = words.shape[1] - 1
    for j in range(len(words)):
        for place in range(len(digits)):
            quotient, remainder = divmod(np.int64(np.int32(words[j, top])), prime)
            words[j, top] = quotient
            for word in range(top - 1, -1, -1):
                words[j, word], remainder = divmod((remainder << 32) + words[j, word], prime)
            digits[place, j] = remainder
        carry = 0
        for place in range(len(digits)):
            carry, digits[place, j] = _divide(digits[place, j] + carry, prime)


@entry(_INT_MATRIX, INTS, numba.int32[::1], numba.int64, numba.int64, numba.int64)
def eliminate_columns(
    square: Ints, swaps: Ints, pivot_row: Residues, prime: int, start: int, stop: int
) -> bool:
    """Some steps of Gauss-Jordan inversion in place. False if the matrix is singular."""
    size = len(square)
    for column in range(start, stop):
        for row in range(size):
            square[row, column] = _divide(square[row, column], prime)[1]
        chosen = column
        while square[chosen, column] == 0:
            chosen += 1
            if chosen == size:
                return False
        swaps[column], scale = chosen, _inverse_of(square[chosen, column], prime)
        square[chosen, column] = 1
        for j in range(size):
            pivot_row[j] = _divide(_divide(square[chosen, j], prime)[1] * scale, prime)[1]
            square[chosen, j] = square[column, j]
            square[column, j] = pivot_row[j]
        for row in range(size):
            factor = np.int32(square[row, column])
            if row != column and factor:
                square[row, column] = 0
                for j in range(size):
                    square[row, j] -= np.int64(factor) * np.int64(pivot_row[j])
    return True


@entry(_RESIDUES, _RESIDUES, INTS, INTS, INTS, numba.int64, _RESIDUES)
def lift(
    inverse: Residues,
    matrix: Residues,
    first: Ints,
    residual: Ints,
    products: Ints,
    prime: int,
    digits: Residues,
) -> None:
    """Fill each row of `digits` with the solution's next digit.

    Equation i is the rows of `matrix` from first[i], one for each digit of its coefficients, and
    likewise its `residual`. In that base, dividing the residual by the prime is a shift.
    """
    size = len(inverse)
    for step in range(len(digits)):
        for i in range(size):
            digits[step, i] = _divide(residual[first[i]], prime)[1]
        _multiply(inverse, digits[step], products)
        for i in range(size):
            digits[step, i] = _divide(products[i], prime)[1]
        _multiply(matrix, digits[step], products)
        for i in range(size):
            carry = 0
            for row in range(first[i], first[i + 1]):
                carry, remainder = _divide(residual[row] + carry - products[row], prime)
                if row > first[i]:
                    residual[row - 1] = remainder
            residual[first[i + 1] - 1] = carry


@entry(_INT_MATRIX, numba.uint16[:, ::1])
def carry_over(sums: Ints, limbs: np.ndarray) -> None:
    """Rows of oversized 16-bit limbs as proper ones in two's complement, which takes four more."""
    for i in range(len(sums)):
        carry = 0
        for j in range(limbs.shape[1]):
            carry += sums[i, j] if j < sums.shape[1] else 0
            limbs[i, j], carry = carry & 0xFFFF, carry >> 16
