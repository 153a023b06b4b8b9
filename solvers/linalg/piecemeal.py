"""Large matrix products and inverses, a few milliseconds at a time.

One call of BLAS or LAPACK cannot be interrupted, and at these sizes it would overrun a deadline.
Each routine yields the estimated nanoseconds of the piece that it has just done.
"""

from collections.abc import Generator, Iterator
from typing import TypeVar

import numpy as np

from solvers.interrupt import check_cancelled, in_blocks
from solvers.kernels.arrays import pad_columns
from solvers.kernels.pivoting.panel import eliminate_panel

T = TypeVar("T")
Pieces = Generator[int, None, T]

_PRODUCTS_PER_PIECE = 2 * 10**8
_PANEL = 64


def all_at_once(pieces: Pieces[T]) -> T:
    try:
        while True:
            next(pieces)
            check_cancelled()
    except StopIteration as end:
        return end.value


def row_blocks(rows: int, products_per_row: int) -> Iterator[slice]:
    stride = 1 + _PRODUCTS_PER_PIECE // products_per_row
    return (slice(start, start + stride) for start in range(0, rows, stride))


def product_cost(left: np.ndarray, right: np.ndarray) -> int:
    return left.size * right.shape[1] * right.itemsize // 120


def invert(square: np.ndarray) -> Pieces[np.ndarray | None]:
    """By blocked Gauss-Jordan elimination, in the place of `square`. None if it is singular."""
    size = len(square)
    order = np.arange(size)
    for first in range(0, size, _PANEL):
        columns = slice(first, min(first + _PANEL, size))
        count = columns.stop - first
        panel, swapped = pad_columns(square[:, columns]), np.arange(size)
        if not eliminate_panel(panel, first, count, swapped):
            return None
        moved = np.flatnonzero(swapped != np.arange(size))
        square[moved], order[moved] = square[swapped[moved]], order[swapped[moved]]
        factors, pivot_rows = panel[:, :count].astype(square.dtype), square[columns].copy()
        square[columns] = 0
        for rows in row_blocks(size, 4 * _PANEL * size):  # a narrow panel writes as many cells
            square[rows] += factors[rows] @ pivot_rows
            yield 2 * product_cost(factors[rows], pivot_rows)
        square[:, columns] = factors
    unswapped = np.argsort(order)
    for rows in in_blocks(size, size):
        square[rows] = square[rows].take(unswapped, axis=1)
    return square
