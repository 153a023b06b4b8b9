"""Matrices of 16-bit entries, for products whose speed is that of memory.

A 32-bit word holds column j in its high half and column j + half the width in its low half. Each
row has a scale of its own, and an entry is within about 2e-5 of the row's largest.
"""

from typing import NamedTuple

import numba
import numpy as np

from solvers.kernels.arrays import Ints, Singles, aligned_zeros, padded
from solvers.kernels.jit import INTS, SINGLES, entry, inline, kernel
from solvers.kernels.simd import LANES, fma, greater_bits, halves, lane_sum, load, lowest_bit, store
from solvers.kernels.simd import splat_single as splat

_LARGEST = 2.0**31 - 2.0**17


class Compact(NamedTuple):
    words: np.ndarray
    scales: Singles
    chosen: Ints  # scratch: the rows of a product


COMPACT = numba.types.NamedTuple([numba.int32[:, ::1], SINGLES, INTS], Compact)


def compact_width(columns: int) -> int:
    """The length of the vectors that go with this many columns."""
    return 2 * padded(-(-columns // 2))


def new_compact(rows: int, columns: int) -> Compact:
    words = aligned_zeros(rows, compact_width(columns) // 2, dtype=np.int32)
    return Compact(words, np.zeros(rows, np.float32), np.zeros(rows + 4, np.int64))


@entry(COMPACT, numba.int64, numba.float32[:, ::1])
def write_rows(matrix: Compact, first: int, rows: Singles) -> None:
    half, columns = matrix.words.shape[1], rows.shape[1]
    for i in range(len(rows)):
        row, words, largest = rows[i], matrix.words[first + i], np.float32(1e-20)
        for j in range(columns):
            largest = max(largest, abs(row[j]))
        matrix.scales[first + i], steps = largest / _LARGEST, np.float32(_LARGEST / 2**16 / largest)
        for j in range(half):
            words[j] = 0
        for j in range(columns - half):
            words[j] = np.int32(np.rint(row[half + j] * steps))
        for j in range(min(half, columns)):
            # The low half will be read as part of the high one, which allows for it.
            high = np.int32(np.rint(row[j] * steps - np.float32(words[j]) * np.float32(2.0**-16)))
            words[j] += high << 16


@inline
def _add_row(sums: tuple, matrix: Compact, at: int, weight: np.float32) -> tuple:
    high, low = halves(load(matrix.words, at))
    return fma(weight, high, sums[0]), fma(weight, low, sums[1])


@kernel
def add_product(out: Singles, weights: Singles, matrix: Compact) -> int:
    """out += weights @ matrix. Returns how many rows it read, which is those of nonzero weight."""
    chosen, half, count, zero = matrix.chosen, matrix.words.shape[1], 0, splat(0.0)
    for i in range(0, len(matrix.words), LANES):
        bits = greater_bits(load(weights, i), zero) | greater_bits(zero, load(weights, i))
        while bits:
            chosen[count], count, bits = i + lowest_bit(bits), count + 1, bits & (bits - 1)
    for i in range(count, count + 3):
        chosen[i] = 0
    for i in range(0, count, 4):
        a, b, c, d = chosen[i], chosen[i + 1], chosen[i + 2], chosen[i + 3]
        of_a = splat(weights[a] * matrix.scales[a])
        of_b = splat(weights[b] * matrix.scales[b] if i + 1 < count else np.float32(0))
        of_c = splat(weights[c] * matrix.scales[c] if i + 2 < count else np.float32(0))
        of_d = splat(weights[d] * matrix.scales[d] if i + 3 < count else np.float32(0))
        for j in range(0, half, LANES):
            sums = _add_row((load(out, j), load(out, half + j)), matrix, a * half + j, of_a)
            sums = _add_row(sums, matrix, b * half + j, of_b)
            sums = _add_row(sums, matrix, c * half + j, of_c)
            sums = _add_row(sums, matrix, d * half + j, of_d)
            store(out, j, sums[0])
            store(out, half + j, sums[1])
    return count


@kernel
def add_row_products(out: Singles, matrix: Compact, weights: Singles) -> None:
    """out += matrix @ weights."""
    half = matrix.words.shape[1]
    for i in range(len(matrix.words)):
        first = second = splat(0.0)
        for j in range(0, half, LANES):
            high, low = halves(load(matrix.words, i * half + j))
            first = fma(high, load(weights, j), first)
            second = fma(low, load(weights, half + j), second)
        out[i] += matrix.scales[i] * lane_sum(first + second)


@inline
def product_cost(matrix: Compact, rows: int) -> int:
    """A rough, repeatable estimate in nanoseconds."""
    return rows * (3 + matrix.words.shape[1] // 8)
