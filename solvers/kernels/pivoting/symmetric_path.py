"""Lemke-Howson on the one polytope of a symmetric game, in any precision."""

import numba

from solvers.kernels.arrays import Record
from solvers.kernels.jit import entry, inline, kernel
from solvers.kernels.pivoting.any_vertex import (
    AnyVertex,
    enter,
    fingerprint,
    keep,
    pivot_cost,
    polish,
    probability,
    shortfall,
    size,
)
from solvers.kernels.pivoting.fine_vertex import FINE_VERTEX
from solvers.kernels.pivoting.path import ENDED, LOST, OPEN, PATH, has_cycled
from solvers.kernels.pivoting.vertex import NOWHERE, VERTEX
from solvers.kernels.vectors.meter import METER, charge_step, may_step


@inline
def _note_epsilon(v: AnyVertex, missing: int, meter: Record) -> None:
    epsilon = probability(v, missing) * shortfall(v, missing)
    if epsilon < meter["best"]:
        meter["best"] = epsilon
        keep(v)


@kernel
def follow_symmetric(v: AnyVertex, path: Record, meter: Record, cutoff: int) -> None:
    """An action's weight and its slack share a label, so whichever leaves, the other enters."""
    missing, actions = int(path["missing"]), v.variables
    while path["status"] == OPEN and path["length"] < cutoff and may_step(meter):
        left = enter(v, int(path["pending"]))
        charge_step(meter, pivot_cost(v))
        path["length"] += 1
        path["pending"] = (left + actions) % (2 * actions)
        if left == NOWHERE or has_cycled(path, fingerprint(v) + left):
            path["status"] = LOST
        elif left % actions == missing:
            path["status"] = ENDED if size(v) > 0 and polish(v) else LOST
            if path["status"] == ENDED:
                keep(v)
        else:
            _note_epsilon(v, missing, meter)


follow_symmetric_floats = entry(VERTEX, PATH, METER, numba.int64)(follow_symmetric)
follow_symmetric_fine = entry(FINE_VERTEX, PATH, METER, numba.int64)(follow_symmetric)
