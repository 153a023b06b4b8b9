"""The path that takes a near miss to an equilibrium by shrinking its residual.

Both vertices have complementary bases and the limits 1 + t * residual. The path starts at t = 1,
where the near miss is exact, and succeeds at t = 0. It may turn back on the way, and often closes
in a loop.
"""

import numba
import numpy as np

from solvers.kernels.arrays import Floats, Record
from solvers.kernels.jit import FLOATS, entry, inline, kernel
from solvers.kernels.pivoting.factor import refresh
from solvers.kernels.pivoting.float_vertex import keep, pivot_cost
from solvers.kernels.pivoting.labels import partner
from solvers.kernels.pivoting.path import ENDED, LOST, OPEN
from solvers.kernels.pivoting.pivot import compute_rates, enter, move, step_length
from solvers.kernels.pivoting.ratio import ratio_test
from solvers.kernels.pivoting.vertex import (
    FINGERPRINT,
    NOWHERE,
    SIZE,
    VERTEX,
    Vertex,
    slot_of,
    variable_at,
)
from solvers.kernels.vectors.dense import (
    add_scaled,
    clear,
    set_scaled,
    subtract_rows,
    total_magnitude,
)
from solvers.kernels.vectors.meter import METER, charge_step, may_step

RESIDUAL_FIELDS = np.dtype(
    [
        ("status", "i8"),
        ("length", "i8"),
        ("cutoff", "i8"),
        ("start", "i8"),  # the fingerprint of its first bases
        ("rising", "i8"),  # the newest basic variable; Q's are numbered after P's
        ("t", "f8"),
        ("mirrored", "i8"),  # P and Q are one vertex, of a symmetric game
    ],
    align=True,
)
_SMALLEST_PIVOT = 1e-9
_FARTHEST = 30.0
_ARRIVED = 1 - 1e-7  # in a degenerate game, several values reach zero together with t


@kernel
def _compute_t_rates(v: Vertex, residual: Floats) -> None:
    """Fill `v.rate` with how fast each value falls as t does."""
    k = v.counters[SIZE]
    for p in range(k):
        v.scratch[p] = -residual[v.tight[p]]
    clear(v.rate, 0, k + 1)
    subtract_rows(v.rate, 0, v.inverse, v.ramp, v.scratch, k, k)
    set_scaled(v.rate, v.room, 1.0, residual, 0, v.constraints)
    subtract_rows(v.rate, v.room, v.matrix, v.support, v.rate, k, v.constraints)
    for p in range(k):
        v.rate[v.room + v.tight[p]] = 0.0


@kernel
def _ratio_test_on_t(v: Vertex, direction: float) -> tuple[int, float]:
    """The slot that blocks t from moving in a direction, and how far t gets."""
    set_scaled(v.rate, 0, -direction, v.rate, 0, v.counters[SIZE])
    set_scaled(v.rate, v.room, -direction, v.rate, v.room, v.constraints)
    slot = ratio_test(v)
    return slot, np.inf if slot == NOWHERE else step_length(v, slot)


@kernel
def _slide(v: Vertex, residual: Floats, step: float, t: float) -> None:
    add_scaled(v.value, 0, -step, v.rate, 0, v.counters[SIZE])
    add_scaled(v.value, v.room, -step, v.rate, v.room, v.constraints)
    for j in range(v.constraints):
        v.limit[j] = 1.0 + t * residual[j]


@kernel
def _exchange(v: Vertex, w: Vertex, slot: int) -> int:
    """v's value in `slot` is zero, so its partner enters w, and the partner of what leaves w takes
    its place in v. Returns that variable, or NOWHERE."""
    left = enter(w, partner(v, variable_at(v, slot)))
    if left == NOWHERE or w.counters[SIZE] == 0:
        return NOWHERE
    return _replace(v, slot, partner(w, left))


@kernel
def _replace(v: Vertex, slot: int, entering: int) -> int:
    compute_rates(v, entering)
    if abs(v.rate[slot]) <= _SMALLEST_PIVOT * total_magnitude(v.rate, v.counters[SIZE] + 1):
        return NOWHERE
    v.value[slot] = 0.0
    move(v, entering, slot)
    return entering


@inline
def _direction(p: Vertex, q: Vertex, path: Record) -> float:
    """At first t falls. From then on it goes the way that raises the newest basic variable."""
    if path["length"] == 0:
        return -1.0
    in_q, rising = divmod(path["rising"], p.variables + p.constraints)
    falls_with_t = q.rate[slot_of(q, rising)] if in_q else p.rate[slot_of(p, rising)]
    return 1.0 if falls_with_t > 0.0 else -1.0


@kernel
def _step(p: Vertex, q: Vertex, p_residual: Floats, q_residual: Floats, path: Record) -> int:
    """Slide to the next pair of bases, and return the path's status there."""
    _compute_t_rates(p, p_residual)
    _compute_t_rates(q, q_residual)
    direction = _direction(p, q, path)
    p_slot, p_step = _ratio_test_on_t(p, direction)
    q_slot, q_step = _ratio_test_on_t(q, direction)
    step = min(p_step, q_step)
    arrives = direction < 0 and step >= _ARRIVED * path["t"]
    step = path["t"] if arrives else step
    path["t"] += direction * step
    if not path["t"] < _FARTHEST:
        return LOST
    _slide(p, p_residual, step, path["t"])
    _slide(q, q_residual, step, path["t"])
    if arrives:
        return ENDED if refresh(p) and refresh(q) else LOST
    in_q = q_step < p_step
    rising = _exchange(q, p, q_slot) if in_q else _exchange(p, q, p_slot)
    path["rising"] = rising + in_q * (p.variables + p.constraints)
    return LOST if rising == NOWHERE else OPEN


@kernel
def _symmetric_step(v: Vertex, residual: Floats, path: Record) -> int:
    """With one vertex, the variable that blocks gives its place to its own partner."""
    _compute_t_rates(v, residual)
    direction = _direction(v, v, path)
    slot, step = _ratio_test_on_t(v, direction)
    arrives = direction < 0 and step >= _ARRIVED * path["t"]
    step = path["t"] if arrives else step
    path["t"] += direction * step
    if not path["t"] < _FARTHEST:
        return LOST
    _slide(v, residual, step, path["t"])
    if arrives:
        return ENDED if refresh(v) else LOST
    path["rising"] = _replace(v, slot, partner(v, variable_at(v, slot)))
    return LOST if path["rising"] == NOWHERE or v.counters[SIZE] == 0 else OPEN


@entry(VERTEX, VERTEX, FLOATS, FLOATS, numba.from_dtype(RESIDUAL_FIELDS), METER)
def shrink_residual(
    p: Vertex, q: Vertex, p_residual: Floats, q_residual: Floats, path: Record, meter: Record
) -> None:
    while path["status"] == OPEN and may_step(meter):
        charge_step(meter, 2 * (pivot_cost(p) + pivot_cost(q)))
        if path["length"] == 0:
            path["t"], path["start"] = 1.0, p.counters[FINGERPRINT]
        if path["mirrored"]:
            path["status"] = _symmetric_step(p, p_residual, path)
        else:
            path["status"] = _step(p, q, p_residual, q_residual, path)
        path["length"] += 1
        if path["status"] == ENDED:
            keep(p)
            keep(q)
        elif path["length"] >= path["cutoff"] or p.counters[FINGERPRINT] == path["start"]:
            path["status"] = LOST
