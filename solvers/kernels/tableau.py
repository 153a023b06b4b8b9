"""What path following asks of a vertex, in either arithmetic.

Called from a kernel, each function is the float kernel above it. Called from Python, it is the
method of the same name on `solvers.searching.exact_vertex.ExactVertex`.
"""

from typing import Any

from solvers.kernels import factor, pivot
from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.dense import dot, total
from solvers.kernels.jit import compiled_as, inline
from solvers.kernels.vertex import FINGERPRINT, NOWHERE, SIZE, Vertex

AnyVertex = Any  # Vertex in a kernel, ExactVertex in Python


@inline
def _enter(v: Vertex, entering: int) -> int:
    return pivot.enter(v, entering)


@compiled_as(_enter)
def enter(v: AnyVertex, entering: int) -> int:
    """Pivot, and return the variable that left or NOWHERE."""
    return v.enter(entering)


@inline
def _polish(v: Vertex) -> bool:
    return factor.refresh(v)


@compiled_as(_polish)
def polish(v: AnyVertex) -> bool:
    """Remove what rounding error can be removed. False if the vertex is infeasible."""
    return True


@inline
def _save(v: Vertex, bits: Ints) -> None:
    factor.save(v, bits)


@compiled_as(_save)
def save(v: AnyVertex, bits: Ints) -> None:
    v.save(bits)


@inline
def _restore(v: Vertex, bits: Ints) -> bool:
    return factor.restore(v, bits)


@compiled_as(_restore)
def restore(v: AnyVertex, bits: Ints) -> bool:
    return v.restore(bits)


@inline
def _size(v: Vertex) -> int:
    return v.counters[SIZE]


@compiled_as(_size)
def size(v: AnyVertex) -> int:
    return len(v.support)


@inline
def _pivot_cost(v: Vertex) -> int:
    k = v.counters[SIZE]
    return 100 + v.constraints + k * (2 * k + v.constraints) // 10


@compiled_as(_pivot_cost)
def pivot_cost(v: AnyVertex) -> int:
    """A rough, repeatable estimate of one pivot's time in nanoseconds."""
    return v.pivot_cost()


@inline
def _fingerprint(v: Vertex) -> int:
    return v.counters[FINGERPRINT]


@compiled_as(_fingerprint)
def fingerprint(v: AnyVertex) -> int:
    """A number that repeats if rounding error has led a path in a circle."""
    return v.pivots << 32  # never repeats: exact paths cannot cycle


@inline
def _probability(v: Vertex, action: int) -> float:
    slot = v.place[action]
    return 0.0 if slot == NOWHERE else v.value[slot] / total(v.value, 0, v.counters[SIZE])


@compiled_as(_probability)
def probability(v: AnyVertex, action: int) -> float:
    """The weight of an action in the strategy at a vertex of a best-response polytope."""
    return v.probability(action)


@inline
def _shortfall(v: Vertex, reply: int) -> float:
    return v.value[v.room + reply] / total(v.value, 0, v.counters[SIZE])


@compiled_as(_shortfall)
def shortfall(v: AnyVertex, reply: int) -> float:
    """How much less than a best response the opponent's `reply` earns, on a scale of 0 to 1."""
    return v.shortfall(reply)


@inline
def _keep(v: Vertex) -> None:
    for i in range(v.variables):
        v.kept[i] = 0.0
    for i in range(v.counters[SIZE]):
        v.kept[v.support[i]] = max(v.value[i], 0.0)


@compiled_as(_keep)
def keep(v: AnyVertex) -> None:
    """Copy the current point to `v.kept`."""
    v.keep()


@inline
def _level(v: Vertex, variable: int) -> float:
    return v.value[v.place[variable]]


@compiled_as(_level)
def level(v: AnyVertex, variable: int) -> float:
    """The value of a variable in the support."""
    return v.level(variable)


@inline
def _weighted_slack(v: Vertex, weights: Floats) -> float:
    return dot(v.value, v.room, weights, v.constraints)


@compiled_as(_weighted_slack)
def weighted_slack(v: AnyVertex, weights: Floats) -> float:
    return v.weighted_slack(weights)
