"""The minimum ratio test in floats, with lexicographic ties."""

import numpy as np

from solvers.kernels.jit import inline, kernel
from solvers.kernels.pivoting.vertex import NOWHERE, SIZE, TIE_COST, Vertex
from solvers.kernels.simd import LANES, greater_bits, if_greater, lane_min, load, lowest_bit, splat
from solvers.kernels.vectors.dense import total_magnitude

_SMALLEST_PIVOT = 1e-11  # relative to the length of the edge's direction
_TIED_VALUE = 1e-11
_TIED_COEFFICIENT = 1e-9


@inline
def _longest_step(v: Vertex, start: int, stop: int, floor: float) -> float:
    """How far the edge can be followed before a value falls noticeably below zero."""
    zero, shortest = splat(0.0), splat(np.inf)
    for slot in range(start, stop, LANES):
        value, rate = load(v.value, slot), load(v.rate, slot)
        ratio = (if_greater(value, zero, value, zero) + splat(_TIED_VALUE)) / rate
        ratio = if_greater(rate, splat(floor), ratio, splat(np.inf))
        shortest = if_greater(shortest, ratio, ratio, shortest)
    return lane_min(shortest)


@inline
def _collect_ties(v: Vertex, start: int, stop: int, floor: float, step: float, count: int) -> int:
    reach = splat(step * (1 + 1e-15))
    for slot in range(start, stop, LANES):
        rate = load(v.rate, slot)
        bits = greater_bits(rate, splat(floor)) & greater_bits(rate * reach, load(v.value, slot))
        while bits:
            v.ties[count] = slot + lowest_bit(bits)
            count += 1
            bits &= bits - 1
    return count


@inline
def _sensitivity(v: Vertex, slot: int, p: int) -> float:
    """How the value in `slot` moves when the limit of tight constraint p is raised."""
    if slot < v.room:
        return v.inverse[p, slot]
    change = 0.0
    for i in range(v.counters[SIZE]):
        change -= v.inverse[p, i] * v.matrix[v.support[i], slot - v.room]
    return change


@inline
def _keep_least_sensitive(v: Vertex, p: int, count: int) -> int:
    least = np.inf
    for i in range(count):
        v.scratch[i] = _sensitivity(v, v.ties[i], p) / v.rate[v.ties[i]]
        least = min(least, v.scratch[i])
    survivors = 0
    for i in range(count):
        if not v.scratch[i] > least + _TIED_COEFFICIENT * (1.0 + abs(least)):
            v.ties[survivors] = v.ties[i]
            survivors += 1
    return survivors


@inline
def _drop_loose_before(v: Vertex, constraint: int, count: int) -> int:
    """Raising a loose limit lifts only its own slack, which then loses the tie, unless it is the
    last one left. Ties are in the order of their slots."""
    survivors = 0
    for i in range(count):
        if not v.room <= v.ties[i] < v.room + constraint or (i == count - 1 and not survivors):
            v.ties[survivors] = v.ties[i]
            survivors += 1
    return survivors


@kernel
def _break_tie(v: Vertex, count: int) -> int:
    """Decide as if the limit of constraint j were raised by δ^(j+1), for a tiny δ."""
    for j in range(v.constraints):
        p = v.place[v.variables + j]
        if p != NOWHERE:
            v.counters[TIE_COST] += count * (8 + v.counters[SIZE])
            count = _keep_least_sensitive(v, p, _drop_loose_before(v, j, count))
            if count == 1:
                break
    _drop_loose_before(v, v.constraints, count)
    return v.ties[0]


@kernel
def ratio_test(v: Vertex) -> int:
    """The slot of the value that reaches zero first along `v.rate`, or NOWHERE on a ray."""
    k, end = v.counters[SIZE], v.room + v.constraints
    floor = _SMALLEST_PIVOT * total_magnitude(v.rate, k + 1)
    step = min(_longest_step(v, 0, k, floor), _longest_step(v, v.room, end, floor))
    count = _collect_ties(v, 0, k, floor, step, 0)
    count = _collect_ties(v, v.room, end, floor, step, count)
    v.counters[TIE_COST] = 0
    if count == 0:
        return NOWHERE
    return v.ties[0] if count == 1 else _break_tie(v, count)
