"""Scanning for a pure equilibrium."""

import numba
import numpy as np

from solvers.kernels.arrays import Floats
from solvers.kernels.jit import FLOATS, MATRIX, entry, inline
from solvers.kernels.simd import LANES, greater_bits, if_greater, lane_min, load, lowest_bit, splat


@inline
def _row_maximum(matrix: Floats, row: int) -> float:
    width, highest = matrix.shape[1], splat(0.0)
    for j in range(0, width, LANES):
        lanes = load(matrix, row * width + j)
        highest = if_greater(lanes, highest, lanes, highest)
    return -lane_min(highest * splat(-1.0))


@entry(MATRIX, MATRIX, FLOATS, numba.int64)
def next_pure(row_scaled: Floats, column_scaled: Floats, best_reply: Floats, start: int) -> int:
    """The first cell from `start`, counted row by row, where both best-respond in floats, or -1.

    Rounding keeps order, so no true equilibrium is missed. `best_reply` caches the row player's
    best payoff in each column, and starts as zeros.
    """
    rows, columns, width = len(column_scaled), len(row_scaled), column_scaled.shape[1]
    for row in range(start // columns, rows):
        just_below = splat(np.nextafter(_row_maximum(column_scaled, row), 0.0))
        for j in range(0, width, LANES):
            bits = greater_bits(load(column_scaled, row * width + j), just_below)
            while bits:
                column = j + lowest_bit(bits)
                bits &= bits - 1
                if best_reply[column] == 0.0:
                    best_reply[column] = _row_maximum(row_scaled, column)
                cell = row * columns + column
                if cell >= start and row_scaled[column, row] == best_reply[column]:
                    return cell
    return -1
