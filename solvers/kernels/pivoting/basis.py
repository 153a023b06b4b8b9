"""The float vertex operations that Python calls directly."""

import numba

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import INTS, MATRIX, entry
from solvers.kernels.pivoting import factor
from solvers.kernels.pivoting.pivot import enter, find_edge, step_length
from solvers.kernels.pivoting.vertex import NOWHERE, SIZE, VERTEX, Vertex


@entry(VERTEX, INTS)
def restore_floats(v: Vertex, bits: Ints) -> bool:
    return factor.restore(v, bits)


@entry(VERTEX, INTS)
def set_float_basis(v: Vertex, bits: Ints) -> None:
    factor.set_basis(v, bits)


@entry(VERTEX)
def solve_float_values(v: Vertex) -> bool:
    return factor.solve_values(v)


@entry(VERTEX, numba.int64)
def enter_floats(v: Vertex, entering: int) -> int:
    return enter(v, entering)


@entry(VERTEX, INTS, MATRIX)
def list_neighbours(v: Vertex, entering: Ints, points: Floats) -> None:
    """The far end of each edge, in zeroed rows of `points`. A row stays zero if floats fail."""
    for edge in range(len(entering)):
        slot = find_edge(v, entering[edge])
        if slot != NOWHERE:
            step = step_length(v, slot)
            for i in range(v.counters[SIZE] + (entering[edge] < v.variables)):
                moved = v.value[i] - step * v.rate[i]
                points[edge, v.support[i]] = 0.0 if i == slot else max(moved, 0.0)
