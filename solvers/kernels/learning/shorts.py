"""Products of a matrix with four vectors at once, all rounded to 16-bit integers.

One pass over the matrix serves every vector, and a processor multiplies such pairs twice as fast as
singles. Each row and each vector is scaled to the same length, so by Cauchy and Schwarz no sum
overflows. Among n entries of like size, each is right to about √n / 100,000 of that size.
"""

import math
from typing import NamedTuple

import numba
import numpy as np

from solvers.kernels.arrays import Singles, aligned_zeros
from solvers.kernels.jit import SINGLES, entry, inline, kernel
from solvers.kernels.learning.singles import dot
from solvers.kernels.simd import PANEL, add_pair_products, no_sums, store_sums

CHAINS = 4  # vectors at once; their sums just fit the registers, and eight solved games no faster
_LENGTH = 32_000.0  # rounding n entries adds at most √n / 2, and the total must stay below 2¹⁵


class Shorts(NamedTuple):
    entries: np.ndarray  # [panel of rows, pair of columns, row of the panel, column of the pair]
    scales: Singles  # of each row
    rounded: np.ndarray  # scratch: the vectors
    rounded_scales: Singles


SHORTS = numba.types.NamedTuple(
    [numba.int16[:, :, :, ::1], SINGLES, numba.int16[:, ::1], SINGLES], Shorts
)


def short_width(length: int) -> int:
    return -(-length // PANEL) * PANEL


def new_shorts(rows: int, columns: int) -> Shorts:
    height, pairs = short_width(rows), -(-columns // 2)
    return Shorts(
        aligned_zeros(height // PANEL, pairs, PANEL, 2, dtype=np.int16),
        np.zeros(height, np.float32),
        aligned_zeros(CHAINS, short_width(columns), dtype=np.int16),
        np.zeros(CHAINS, np.float32),
    )


@entry(SHORTS, numba.int64, numba.float32[:, ::1])
def write_short_rows(matrix: Shorts, first: int, rows: Singles) -> None:
    for i in range(len(rows)):
        row, squares = rows[i], 1e-30
        for j in range(len(row)):
            squares += float(row[j]) ** 2
        steps, (panel, place) = _LENGTH / math.sqrt(squares), divmod(first + i, PANEL)
        matrix.scales[first + i] = 1 / steps
        for j in range(len(row)):
            matrix.entries[panel, j // 2, place, j % 2] = np.int16(np.rint(row[j] * steps))


@inline
def _round(vector: Singles, rounded: np.ndarray) -> np.float32:
    """Returns the value of 1 in `rounded`."""
    steps = np.float32(_LENGTH / math.sqrt(dot(vector, vector) + 1e-30))
    for j in range(len(vector)):
        rounded[j] = np.int16(np.int32(np.rint(vector[j] * steps)))
    return np.float32(1) / steps


@inline
def _multiply_panel(out: Singles, matrix: Shorts, panel: int) -> None:
    entries, rounded, width = matrix.entries, matrix.rounded, matrix.rounded.shape[1]
    a = b = c = d = no_sums()
    for pair in range(entries.shape[1]):
        at = (panel * entries.shape[1] + pair) * 2 * PANEL
        a = add_pair_products(a, entries, at, rounded, 2 * pair)
        b = add_pair_products(b, entries, at, rounded, 2 * pair + width)
        c = add_pair_products(c, entries, at, rounded, 2 * pair + 2 * width)
        d = add_pair_products(d, entries, at, rounded, 2 * pair + 3 * width)
    store_sums(out[0], panel * PANEL, a)
    store_sums(out[1], panel * PANEL, b)
    store_sums(out[2], panel * PANEL, c)
    store_sums(out[3], panel * PANEL, d)


@kernel
def multiply(out: Singles, matrix: Shorts, vectors: Singles) -> None:
    """Each row of `out` becomes the matrix times that row of `vectors`."""
    for chain in range(CHAINS):
        matrix.rounded_scales[chain] = _round(vectors[chain], matrix.rounded[chain])
    for panel in range(len(matrix.entries)):
        _multiply_panel(out, matrix, panel)
    for chain in range(CHAINS):
        sums, scale = out[chain], matrix.rounded_scales[chain]
        for i in range(len(sums)):
            sums[i] *= scale * matrix.scales[i]


@inline
def multiplying_cost(matrix: Shorts) -> int:
    """A rough, repeatable estimate in nanoseconds."""
    return matrix.entries.size // 30 + matrix.rounded.size // 2
