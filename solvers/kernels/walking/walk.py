"""The annealed walk on pairs of vertices.

Its energy is gap / T + λ · (missing labels), where the gap is the sum of both players' gains.
Only missing labels add to the gap, so a proposal is judged before the inverse is updated.
"""

import math

import numba
import numpy as np

from solvers.kernels.arrays import Ints, Record
from solvers.kernels.jit import INTS, entry, inline, kernel
from solvers.kernels.pivoting.factor import refresh, reset
from solvers.kernels.pivoting.float_vertex import keep, pivot_cost
from solvers.kernels.pivoting.labels import DUPLICATE, LABELS, MISSING, Labels, partner, reclassify
from solvers.kernels.pivoting.pivot import enter, find_edge, move, step_length
from solvers.kernels.pivoting.vertex import (
    NOWHERE,
    SIZE,
    VERTEX,
    Vertex,
    is_basic,
    slot_of,
    variable_at,
)
from solvers.kernels.vectors.dense import total
from solvers.kernels.vectors.meter import METER, charge_step, may_step
from solvers.kernels.vectors.rng import below, uniform

WALK_FIELDS = np.dtype(
    [
        ("heat", "f8"),  # the temperature over `scale`
        ("label_weight", "f8"),
        ("restart", "i8"),
        ("age", "i8"),  # proposals since the last restart; 0 asks for one
        ("scale", "f8"),  # the typical change of gap when a label goes missing
        ("gap", "f8"),
        ("epsilon", "f8"),
        ("last", "i8"),  # the label that the last move picked up, or NOWHERE
        ("last_in_q", "i8"),
    ],
    align=True,
)
_FOLLOWS, _DROPS_DUPLICATE = 0.7, 0.6  # probabilities
_LEAST_ADAPTATION = 2e-4
_NO_GAP = 1e-14
_REJECTED, _FAILED = -2, NOWHERE


@kernel
def _gains_after(
    v: Vertex, w: Vertex, in_q: bool, labels: Labels, entering: int, step: float
) -> tuple[float, float]:
    """What v's player and w's would gain by deviating, once v has moved along its edge."""
    own = other = 0.0
    for i in range(labels.counts[MISSING] + 1):
        if i < labels.counts[MISSING]:
            variable = (
                partner(w, labels.members[MISSING, i]) if in_q else labels.members[MISSING, i]
            )
            value = v.value[slot_of(v, variable)] - step * v.rate[slot_of(v, variable)]
        elif is_basic(w, partner(v, entering)):
            variable, value = entering, step
        else:
            break
        product = value * w.value[slot_of(w, partner(v, variable))]
        own += product * (variable < v.variables)
        other += product * (variable >= v.variables)
    k = v.counters[SIZE]
    mass = (total(v.value, 0, k) - step * total(v.rate, 0, k + 1)) * total(
        w.value, 0, w.counters[SIZE]
    )
    return own / mass, other / mass


@inline
def _adapt_scale(state: Record, change: float) -> None:
    """A running geometric mean, quick at first, so that the heat suits a game of any scale."""
    if change > _NO_GAP:
        pace = _LEAST_ADAPTATION + 10.0 / (state["age"] + 50)
        state["scale"] *= (change / state["scale"]) ** pace


@kernel
def _try_pivot(
    v: Vertex, w: Vertex, in_q: bool, labels: Labels, entering: int, state: Record, rng: Ints
) -> int:
    """The Metropolis rule on one pivot of v. Returns the variable that left, if it was taken."""
    slot = find_edge(v, entering)
    if slot == NOWHERE:
        return _FAILED
    if v.counters[SIZE] == 1 and entering >= v.variables and slot < v.room:
        return _REJECTED  # the origin is no strategy
    own, other = _gains_after(v, w, in_q, labels, entering, step_length(v, slot))
    more = int(is_basic(w, partner(v, entering))) - is_basic(w, partner(v, variable_at(v, slot)))
    change = own + other - state["gap"]
    if more > 0:
        _adapt_scale(state, abs(change))
    rise = change / (state["heat"] * state["scale"]) + state["label_weight"] * more
    if rise > 0.0 and labels.counts[MISSING] + more > 0 and uniform(rng) > math.exp(-rise):
        return _REJECTED
    state["gap"], state["epsilon"] = own + other, max(own, other)
    return move(v, entering, slot)


@kernel
def _any_nonbasic(v: Vertex, rng: Ints) -> int:
    """Drawn by number, not by position in the basis, so that a resumed walk goes the same way."""
    while True:
        variable = below(rng, v.variables + v.constraints)
        if not is_basic(v, variable):
            return variable


@kernel
def _propose(p: Vertex, q: Vertex, labels: Labels, state: Record, rng: Ints) -> tuple[int, bool]:
    """A label to drop, and whether in Q."""
    last, last_in_q = state["last"], state["last_in_q"] != 0
    if last != NOWHERE and labels.kind[last] == DUPLICATE and uniform(rng) < _FOLLOWS:
        return last, not last_in_q  # as Lemke-Howson would, so the walk keeps its direction
    if uniform(rng) >= _DROPS_DUPLICATE:
        in_q = uniform(rng) < 0.5
        return partner(q, _any_nonbasic(q, rng)) if in_q else _any_nonbasic(p, rng), in_q
    while True:
        label = labels.members[DUPLICATE, below(rng, labels.counts[DUPLICATE])]
        in_q = uniform(rng) < 0.5
        if label != last or in_q != last_in_q:  # never undo the last move
            return label, in_q


@kernel
def _restart(p: Vertex, q: Vertex, labels: Labels, state: Record, rng: Ints) -> None:
    reset(p)
    reset(q)
    enter(p, below(rng, p.variables))
    enter(q, below(rng, q.variables))
    for label in range(len(labels.kind)):
        reclassify(p, q, labels, label)
    state["gap"], state["epsilon"], state["scale"] = 2.0, 1.0, 0.01
    state["last"] = NOWHERE


@entry(VERTEX, VERTEX, LABELS, numba.from_dtype(WALK_FIELDS), INTS, METER)
def walk(p: Vertex, q: Vertex, labels: Labels, state: Record, rng: Ints, meter: Record) -> bool:
    """True at an equilibrium. In a degenerate game the gap can close with labels still missing."""
    while may_step(meter):
        charge_step(meter, (pivot_cost(p) + pivot_cost(q)) // 2)
        if state["age"] % state["restart"] == 0:
            state["age"] = 0
            _restart(p, q, labels, state, rng)
        state["age"] += 1
        if labels.counts[MISSING]:
            label, in_q = _propose(p, q, labels, state, rng)
            left = (
                _try_pivot(q, p, True, labels, partner(p, label), state, rng)
                if in_q
                else _try_pivot(p, q, False, labels, label, state, rng)
            )
            if left == _FAILED:
                state["age"] = 0
            if left < 0:
                if label == state["last"]:
                    state["last"] = NOWHERE
                continue
            state["last"], state["last_in_q"] = partner(q, left) if in_q else left, in_q
            reclassify(p, q, labels, label)
            reclassify(p, q, labels, state["last"])
        solved = labels.counts[MISSING] == 0 or state["gap"] < _NO_GAP
        if solved:
            state["age"] = 0
            solved = refresh(p) and refresh(q)
        if solved or state["epsilon"] < meter["best"]:
            meter["best"] = min(meter["best"], state["epsilon"])
            keep(p)
            keep(q)
        if solved:
            return True
    return False
