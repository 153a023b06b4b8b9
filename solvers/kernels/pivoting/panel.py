"""Gauss-Jordan elimination on a few columns of a large matrix."""

import numba

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import INTS, MATRIX, entry
from solvers.kernels.vectors.dense import add_scaled, set_scaled


@entry(MATRIX, numba.int64, numba.int64, INTS)
def eliminate_panel(panel: Floats, first: int, count: int, order: Ints) -> bool:
    """Pivot on rows `first` onwards, swapping `order` with the rows. False at a zero pivot."""
    width = panel.shape[1]
    for column in range(count):
        target = largest = first + column
        for row in range(target + 1, len(panel)):
            if abs(panel[row, column]) > abs(panel[largest, column]):
                largest = row
        pivot = panel[largest, column]
        if not abs(pivot) > 0.0:
            return False
        order[target], order[largest] = order[largest], order[target]
        panel[largest, column] = 1.0
        for j in range(width):
            panel[target, j], panel[largest, j] = panel[largest, j], panel[target, j]
        set_scaled(panel, target * width, 1.0 / pivot, panel, target * width, width)
        for row in range(len(panel)):
            if row != target:
                factor = panel[row, column]
                add_scaled(panel, row * width, -factor, panel, target * width, width)
                panel[row, column] = -factor / pivot
    return True
