"""Lemke's path from a prior, written once for floats, double-doubles and exact integers."""

import numba
import numpy as np

from solvers.kernels.arrays import Floats, Record
from solvers.kernels.jit import FLOATS, entry, kernel
from solvers.kernels.pivoting.any_vertex import (
    AnyVertex,
    enter,
    fingerprint,
    keep,
    level,
    pivot_cost,
    polish,
    weighted_slack,
)
from solvers.kernels.pivoting.fine_vertex import FINE_VERTEX
from solvers.kernels.pivoting.path import ENDED, LOST, OPEN, has_cycled
from solvers.kernels.pivoting.vertex import NOWHERE, VERTEX
from solvers.kernels.vectors.meter import METER, charge_step, may_step

TRACE_FIELDS = np.dtype(
    [
        ("status", "i8"),
        ("length", "i8"),
        ("entering", "i8"),
        ("landmark", "i8"),
        ("z0", "f8"),  # the weight still on the prior; it starts at 1 and ends at 0
        ("variation", "f8"),  # how far z0 has travelled, up and down: the paper's `decr`
    ],
    align=True,
)


@kernel
def trace(
    v: AnyVertex,
    path: Record,
    row_prior: Floats,
    column_prior: Floats,
    meter: Record,
    cutoff: int,
    most_variation: float,
) -> None:
    """Pivot until z0, the last variable, leaves, or until a cutoff or the meter says stop."""
    z0 = v.variables - 1
    while (
        path["status"] == OPEN
        and path["length"] < cutoff
        and path["variation"] <= most_variation
        and may_step(meter)
    ):
        left = enter(v, int(path["entering"]))
        charge_step(meter, pivot_cost(v))
        path["length"] += 1
        path["entering"] = left + v.variables if left < v.variables else left - v.variables
        if left == z0 and polish(v):
            path["status"] = ENDED
            keep(v)
        elif left in (z0, NOWHERE) or has_cycled(path, fingerprint(v) + left):
            path["status"] = LOST
        else:
            weight = level(v, z0)
            path["variation"] += abs(weight - path["z0"])
            path["z0"] = weight
            # Only the prior's share of a strategy lies on actions that are not best responses.
            epsilon = weight * max(weighted_slack(v, row_prior), weighted_slack(v, column_prior))
            if epsilon < meter["best"]:
                meter["best"] = epsilon
                keep(v)


_REST = numba.from_dtype(TRACE_FIELDS), FLOATS, FLOATS, METER, numba.int64, numba.float64
trace_floats, trace_fine = entry(VERTEX, *_REST)(trace), entry(FINE_VERTEX, *_REST)(trace)
