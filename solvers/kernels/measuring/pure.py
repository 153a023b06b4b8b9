"""Scanning for a pure equilibrium."""

import numba

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import INTS, MATRIX, entry, inline, kernel
from solvers.kernels.simd import LANES, greater_bits, if_greater, lane_min, load, lowest_bit, splat

_ALL_LANES = 2**LANES - 1


@inline
def _greatest(values: Floats) -> float:
    whole, highest = len(values) // LANES * LANES, splat(values[0])
    for j in range(0, whole, LANES):
        lanes = load(values, j)
        highest = if_greater(lanes, highest, lanes, highest)
    best = -lane_min(splat(0.0) - highest)
    for j in range(whole, len(values)):
        best = max(best, values[j])
    return best


@inline
def _next_equal(values: Floats, greatest: float, at: int) -> int:
    """Its position, from `at` on, or else the length."""
    while at + LANES <= len(values):
        lesser = greater_bits(splat(greatest), load(values, at))
        if lesser != _ALL_LANES:
            return at + lowest_bit(~lesser)
        at += LANES
    while at < len(values) and values[at] < greatest:
        at += 1
    return at


@inline
def _is_best_row(a: Floats, row: int, column: int, best_rows: Ints) -> bool:
    """`best_rows` has each column's best row so far, so that no row is scanned twice."""
    rival = best_rows[column]
    while rival < len(a) and a[rival, column] <= a[row, column]:
        rival += 1
    if rival < len(a):
        best_rows[column] = rival
    return rival == len(a)


@kernel
def next_pure_cell(a: Floats, b: Floats, best_rows: Ints, start: int) -> int:
    """The first cell from `start`, counted row by row, where both best-respond in floats, or -1.

    Rounding keeps order, so no true equilibrium is missed. `best_rows` has an entry for each
    column, at first zero. The rows of `b` may be padded with something less.
    """
    columns = len(best_rows)
    for row in range(start // columns, len(b)):
        greatest = _greatest(b[row])
        column = _next_equal(b[row], greatest, max(start - row * columns, 0))
        while column < columns:
            if _is_best_row(a, row, column, best_rows):
                return row * columns + column
            column = _next_equal(b[row], greatest, column + 1)
    return -1


@entry(MATRIX, MATRIX, INTS, numba.int64)
def next_pure(row_scaled: Floats, column_scaled: Floats, best_rows: Ints, start: int) -> int:
    return next_pure_cell(row_scaled.T, column_scaled, best_rows, start)
