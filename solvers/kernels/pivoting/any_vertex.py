"""What path following asks of a vertex, in any of the three precisions.

Each function is the one of the same name in `float_vertex` or in `fine_vertex`, by the vertex's
class, or else that method of `solvers.bimatrix.pivoting.exact_vertex.ExactVertex`.
"""

from typing import Any

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import by_type
from solvers.kernels.pivoting import fine_vertex, float_vertex
from solvers.kernels.pivoting.vertex import Vertex

AnyVertex = Any
_operation = by_type({Vertex: float_vertex, fine_vertex.FineVertex: fine_vertex})


@_operation
def enter(v: AnyVertex, entering: int) -> int:
    """Pivot, and return the variable that left or NOWHERE."""
    return v.enter(entering)


@_operation
def polish(v: AnyVertex) -> bool:
    """Remove what rounding error can be removed. False if the vertex is infeasible."""
    return True


@_operation
def save(v: AnyVertex, bits: Ints) -> None:
    v.save(bits)


@_operation
def restore(v: AnyVertex, bits: Ints) -> bool:
    return v.restore(bits)


@_operation
def size(v: AnyVertex) -> int:
    return len(v.support)


@_operation
def pivot_cost(v: AnyVertex) -> int:
    """A rough, repeatable estimate of one pivot's time in nanoseconds."""
    return v.pivot_cost()


@_operation
def fingerprint(v: AnyVertex) -> int:
    """A number that repeats if rounding error has led a path in a circle."""
    return v.pivots << 32  # never repeats: exact paths cannot cycle


@_operation
def probability(v: AnyVertex, action: int) -> float:
    """The weight of an action in the strategy at a vertex of a best-response polytope."""
    return v.probability(action)


@_operation
def shortfall(v: AnyVertex, reply: int) -> float:
    """How much less than a best response the opponent's `reply` earns, on a scale of 0 to 1."""
    return v.shortfall(reply)


@_operation
def keep(v: AnyVertex) -> None:
    """Copy the current point to `v.kept`."""
    v.keep()


@_operation
def level(v: AnyVertex, variable: int) -> float:
    """The value of a variable in the support."""
    return v.level(variable)


@_operation
def weighted_slack(v: AnyVertex, weights: Floats) -> float:
    return v.weighted_slack(weights)
