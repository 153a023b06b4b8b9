"""The operations of `solvers.kernels.pivoting.any_vertex`, in floats."""

from solvers.kernels.arrays import Floats
from solvers.kernels.jit import inline
from solvers.kernels.pivoting.factor import refresh as polish
from solvers.kernels.pivoting.factor import restore, save
from solvers.kernels.pivoting.pivot import enter
from solvers.kernels.pivoting.vertex import FINGERPRINT, NOWHERE, SIZE, TIE_COST, Vertex
from solvers.kernels.vectors.dense import dot, total

__all__ = ["enter", "polish", "restore", "save"]  # and those below


@inline
def size(v: Vertex) -> int:
    return v.counters[SIZE]


@inline
def pivot_cost(v: Vertex) -> int:
    k = v.counters[SIZE]
    return 100 + 2 * v.constraints + k * (2 * k + v.constraints) // 8 + v.counters[TIE_COST]


@inline
def fingerprint(v: Vertex) -> int:
    return v.counters[FINGERPRINT]


@inline
def probability(v: Vertex, action: int) -> float:
    slot = v.place[action]
    return 0.0 if slot == NOWHERE else v.value[slot] / total(v.value, 0, v.counters[SIZE])


@inline
def shortfall(v: Vertex, reply: int) -> float:
    return v.value[v.room + reply] / total(v.value, 0, v.counters[SIZE])


@inline
def keep(v: Vertex) -> None:
    for i in range(v.variables):
        v.kept[i] = 0.0
    for i in range(v.counters[SIZE]):
        v.kept[v.support[i]] = max(v.value[i], 0.0)


@inline
def level(v: Vertex, variable: int) -> float:
    return v.value[v.place[variable]]


@inline
def weighted_slack(v: Vertex, weights: Floats) -> float:
    return dot(v.value, v.room, weights, v.constraints)
