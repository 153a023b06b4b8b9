"""One vertex of {z >= 0 : z M <= limit} in double-doubles, as a whole dictionary.

Row r says: basic[r] = table[r, variables] - Σ table[r, c] * nonbasic[c]. Variables are numbered as
in the float kernel. The bases met here are too ill-conditioned for its revised form, in which
every pivot multiplies by an inverse.
"""

from typing import NamedTuple

import numba
import numpy as np

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import FLOATS, INTS, MATRIX, entry, inline, kernel
from solvers.kernels.numbers.double_double import Pair, add, divide, loose_product, multiply
from solvers.kernels.pivoting.vertex import FINGERPRINT, NOWHERE, SIZE
from solvers.kernels.simd import LANES, load, splat, store
from solvers.kernels.vectors.rng import scramble

_SMALLEST_PIVOT = 1e-26  # relative to the largest entry of its column


class FineVertex(NamedTuple):
    variables: int
    constraints: int
    high: Floats  # the table's two halves
    low: Floats
    basic: Ints
    place: Ints  # a basic variable's row, or a nonbasic one's column, complemented
    kept: Floats
    counters: Ints  # as in the float kernel


FINE_VERTEX = numba.types.NamedTuple(
    [numba.int64, numba.int64, MATRIX, MATRIX, INTS, INTS, FLOATS, INTS], FineVertex
)


@inline
def _at(v: FineVertex, row: int, column: int) -> Pair:
    return v.high[row, column], v.low[row, column]


@inline
def _blocking_row(v: FineVertex, column: int) -> int:
    largest = 0.0
    for row in range(v.constraints):
        largest = max(largest, abs(v.high[row, column]))
    first, step = NOWHERE, (np.inf, 0.0)
    for row in range(v.constraints):
        if v.high[row, column] > _SMALLEST_PIVOT * largest:
            ratio = divide(_at(v, row, v.variables), _at(v, row, column))
            if ratio < step:
                first, step = row, ratio
    return first


@kernel
def _exchange(v: FineVertex, entering: int, row: int) -> int:
    column, width = ~v.place[entering], v.high.shape[1]
    scale = divide((1.0, 0.0), _at(v, row, column))
    v.high[row, column], v.low[row, column] = 1.0, 0.0
    for j in range(width):
        v.high[row, j], v.low[row, j] = multiply(_at(v, row, j), scale)
    for other in range(v.constraints):
        if other != row and v.high[other, column] != 0.0:
            factor = splat(-v.high[other, column]), splat(-v.low[other, column])
            v.high[other, column] = v.low[other, column] = 0.0
            for j in range(0, width, LANES):
                source, target = row * width + j, other * width + j
                change = loose_product(factor, (load(v.high, source), load(v.low, source)))
                high, low = add((load(v.high, target), load(v.low, target)), change)
                store(v.high, target, high)
                store(v.low, target, low)
    leaving, v.basic[row] = v.basic[row], entering
    v.place[entering], v.place[leaving] = row, ~column
    v.counters[SIZE] += int(entering < v.variables) - int(leaving < v.variables)
    v.counters[FINGERPRINT] ^= scramble(entering + 1) ^ scramble(leaving + 1)
    return leaving


@entry(FINE_VERTEX, numba.int64, numba.int64)
def exchange_fine(v: FineVertex, entering: int, row: int) -> int:
    """Pivot on a given row, feasibly or not."""
    return _exchange(v, entering, row)


@kernel
def enter(v: FineVertex, entering: int) -> int:
    row = _blocking_row(v, ~v.place[entering])
    return NOWHERE if row == NOWHERE else _exchange(v, entering, row)


@inline
def polish(v: FineVertex) -> bool:
    return True


@inline
def size(v: FineVertex) -> int:
    return v.counters[SIZE]


@inline
def pivot_cost(v: FineVertex) -> int:
    return 200 + v.constraints * (20 + v.variables)


@inline
def fingerprint(v: FineVertex) -> int:
    return v.counters[FINGERPRINT]


@inline
def level(v: FineVertex, variable: int) -> float:
    return 0.0 if v.place[variable] < 0 else v.high[v.place[variable], v.variables]


@kernel
def _mass(v: FineVertex) -> float:
    total = 0.0
    for variable in range(v.variables):
        total += level(v, variable)
    return total


@inline
def probability(v: FineVertex, action: int) -> float:
    return level(v, action) / _mass(v)


@inline
def shortfall(v: FineVertex, reply: int) -> float:
    return level(v, v.variables + reply) / _mass(v)


@inline
def keep(v: FineVertex) -> None:
    for variable in range(v.variables):
        v.kept[variable] = max(level(v, variable), 0.0)


@inline
def weighted_slack(v: FineVertex, weights: Floats) -> float:
    total = 0.0
    for j in range(v.constraints):
        total += weights[j] * level(v, v.variables + j)
    return total
