"""Narrowing a face of a best-response polytope in floats, and proving when it is empty.

A face is called empty only on a Farkas vector that holds with room for every rounding error, so
numerical trouble can cost time but never an equilibrium.
"""

from typing import NamedTuple

import numba
import numpy as np

from solvers.kernels.arrays import Floats, Ints, padded
from solvers.kernels.jit import FLOATS, INTS, MATRIX, inline, kernel
from solvers.kernels.pivoting.vertex import NOWHERE
from solvers.kernels.vectors.dense import add_scaled, clear, dot, set_scaled

_ZERO, _SMALLEST_PIVOT = 1e-12, 1e-9


class Face(NamedTuple):
    """A stack of dense dictionaries, one for each variable fixed at zero so far.

    Row r says: basic[r] = table[r, -1] - Σ table[r, c] * nonbasic[c].
    """

    variables: int
    constraints: int
    error: float  # bounds the error of a product with a row of `matrix`, for a vector of 1-norm 1
    matrix: Floats
    tables: Floats
    basic: Ints
    nonbasic: Ints
    fixed: Ints  # flags
    counts: Ints  # variables fixed, and how many of them are not slacks
    farkas: Floats


_INT_MATRIX, _STACK = numba.int64[:, ::1], numba.float64[:, :, ::1]
_SCALARS = numba.int64, numba.int64, numba.float64
FACE = numba.types.NamedTuple(
    [*_SCALARS, MATRIX, _STACK, _INT_MATRIX, _INT_MATRIX, INTS, INTS, FLOATS], Face
)


def whole_polytope(matrix: Floats, constraints: int, entry_error: float) -> Face:
    variables = len(matrix)
    depth = variables + constraints + 1
    tables = np.zeros((depth, constraints, padded(variables + 1)))
    tables[0, :, :variables], tables[0, :, variables] = matrix[:, :constraints].T, 1.0
    basic = np.zeros((depth, constraints), np.int64)
    nonbasic = np.zeros((depth, variables), np.int64)
    basic[0], nonbasic[0] = variables + np.arange(constraints), np.arange(variables)
    # Entries are at most 2, so a sum of n products errs by at most 2n roundoffs; this is generous.
    error = 2 * entry_error + 8 * (constraints + 2) * 2.0**-53
    fixed, counts = np.zeros(depth, np.int64), np.zeros(2, np.int64)
    farkas = np.zeros(matrix.shape[1])
    return Face(
        variables, constraints, error, matrix, tables, basic, nonbasic, fixed, counts, farkas
    )


@kernel
def _pivot(f: Face, row: int, column: int) -> None:
    level, width = f.counts[0], f.tables.shape[2]
    table, scale = f.tables[level], 1.0 / f.tables[level, row, column]
    table[row, column] = 1.0
    set_scaled(table, row * width, scale, table, row * width, width)
    for other in range(f.constraints):
        if other != row:
            factor = table[other, column]
            add_scaled(table, other * width, -factor, table, row * width, width)
            table[other, column] = -factor * scale
    f.basic[level, row], f.nonbasic[level, column] = f.nonbasic[level, column], f.basic[level, row]


@kernel
def _proves_empty(f: Face, row: int) -> bool:
    """Any point has x M + s = 1 and Σx <= 1, so Σu = x · Mu + s · u for every vector u."""
    level, u = f.counts[0], f.farkas
    clear(u, 0, len(u))
    for column in range(f.variables):
        if f.nonbasic[level, column] >= f.variables:
            u[f.nonbasic[level, column] - f.variables] = -f.tables[level, row, column]
    if f.basic[level, row] >= f.variables:
        u[f.basic[level, row] - f.variables] = -1.0
    total = norm = least = 0.0
    for j in range(f.constraints):
        if not f.fixed[f.variables + j] and u[j] < 0.0:
            u[j] = 0.0  # so that s · u >= 0 exactly
        total += u[j]
        norm += abs(u[j])
    for i in range(f.variables):
        if not f.fixed[i]:
            least = min(least, dot(f.matrix, i * len(u), u, len(u)))
    return 1e-100 < norm < 1e100 and total < least - f.error * norm


@inline
def _steepest_column(f: Face, row: int, either_sign: bool) -> int:
    level, best, steepest = f.counts[0], NOWHERE, _SMALLEST_PIVOT
    for column in range(f.variables):
        rate = f.tables[level, row, column]
        rate = abs(rate) if either_sign else rate
        if rate > steepest and not f.fixed[f.nonbasic[level, column]]:
            best, steepest = column, rate
    return best


@inline
def _blocking_row(f: Face, row: int, column: int) -> int:
    table = f.tables[f.counts[0]]
    first, step = row, table[row, f.variables] / table[row, column]
    for other in range(f.constraints):
        rate = table[other, column]
        if rate > _SMALLEST_PIVOT and table[other, f.variables] + _ZERO < step * rate:
            first, step = other, table[other, f.variables] / rate
    return first


@kernel
def fix(f: Face, variable: int) -> bool:
    """Push the face on which `variable` is zero too. False if it has no point but the origin."""
    level = f.counts[0] = f.counts[0] + 1
    f.fixed[variable] = 1
    f.counts[1] += variable < f.variables
    if f.counts[1] == f.variables:
        return False
    size, row = f.tables.shape[1] * f.tables.shape[2], NOWHERE
    set_scaled(f.tables, level * size, 1.0, f.tables, (level - 1) * size, size)
    for column in range(f.variables):
        f.nonbasic[level, column] = f.nonbasic[level - 1, column]
    for other in range(f.constraints):
        f.basic[level, other] = f.basic[level - 1, other]
        row = other if f.basic[level, other] == variable else row
    if row == NOWHERE:
        return True
    for _ in range(4 * len(f.fixed)):  # the simplex method, cut short if it cycles
        at_zero = f.tables[level, row, f.variables] <= _ZERO
        column = _steepest_column(f, row, at_zero)
        if column == NOWHERE:
            return at_zero or not _proves_empty(f, row)
        leaving = row if at_zero else _blocking_row(f, row, column)
        _pivot(f, leaving, column)
        if leaving == row:
            break
    return True


@inline
def unfix(f: Face, variable: int) -> None:
    f.fixed[variable] = 0
    f.counts[0] -= 1
    f.counts[1] -= variable < f.variables
