"""Complementary path following, written once for floats, double-doubles and exact integers."""

import numba
import numpy as np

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
from solvers.kernels.pivoting.vertex import NOWHERE, VERTEX
from solvers.kernels.vectors.meter import METER, charge_step, may_step

OPEN, ENDED, LOST = range(3)
UNLIMITED = 2**62

PATH_FIELDS = np.dtype(
    [
        ("status", "i8"),
        ("length", "i8"),
        ("missing", "i8"),  # the label that the path dropped
        ("pending", "i8"),  # the label to drop next
        ("in_q", "i8"),  # whether it is dropped in Q or in P
        ("landmark", "i8"),  # a past state, renewed at powers of two (Brent's cycle test)
    ],
    align=True,
)
PATH = numba.from_dtype(PATH_FIELDS)


@inline
def begin(path: Record, label: int, rows: int) -> None:
    """Start at the origin. Labels are the rows, then the columns."""
    path["status"], path["length"], path["landmark"] = OPEN, 0, 0
    path["missing"] = path["pending"] = label
    path["in_q"] = label >= rows


@inline
def has_cycled(path: Record, state: int) -> bool:
    length = path["length"]
    if length > 1 and state == path["landmark"]:
        return True
    if length & (length - 1) == 0:
        path["landmark"] = state
    return False


@kernel
def drop_label(p: AnyVertex, q: AnyVertex, label: int, in_q: bool) -> int:
    """Pivot a label out of one polytope. Returns the label picked up, or NOWHERE."""
    if not in_q:
        return enter(p, label)
    rows, columns = p.variables, q.variables
    left = enter(q, label + columns if label < rows else label - rows)
    if left == NOWHERE:
        return NOWHERE
    return left + rows if left < columns else left - columns


@inline
def _note_epsilon(p: AnyVertex, q: AnyVertex, missing: int, meter: Record) -> None:
    """With one label missing, ε is that action's probability times its shortfall."""
    if size(p) == 0 or size(q) == 0:
        return
    epsilon = (
        probability(p, missing) * shortfall(q, missing)
        if missing < p.variables
        else probability(q, missing - p.variables) * shortfall(p, missing - p.variables)
    )
    if epsilon < meter["best"]:
        meter["best"] = epsilon
        keep(p)
        keep(q)


@kernel
def follow(p: AnyVertex, q: AnyVertex, path: Record, meter: Record, cutoff: int) -> None:
    """Follow a Lemke-Howson path until it ends, is `cutoff` long or the meter runs out."""
    missing = int(path["missing"])
    while path["status"] == OPEN and path["length"] < cutoff and may_step(meter):
        in_q = path["in_q"] != 0
        label = drop_label(p, q, int(path["pending"]), in_q)
        charge_step(meter, pivot_cost(q) if in_q else pivot_cost(p))
        path["length"] += 1
        path["pending"], path["in_q"] = label, not in_q
        if label == missing:
            sound = size(p) > 0 and polish(p) and polish(q)
            path["status"] = ENDED if sound else LOST
            if sound:
                keep(p)
                keep(q)
        elif label == NOWHERE or has_cycled(path, fingerprint(p) + 3 * fingerprint(q) + label):
            path["status"] = LOST
        else:
            _note_epsilon(p, q, missing, meter)


follow_floats = entry(VERTEX, VERTEX, PATH, METER, numba.int64)(follow)
follow_fine = entry(FINE_VERTEX, FINE_VERTEX, PATH, METER, numba.int64)(follow)
