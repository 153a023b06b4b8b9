"""Accelerated projected gradient descent (Beck and Teboulle, 2009) on a profile's loss: half the
sum of the squares of what each action would gain its player."""

import numba
import numpy as np

from solvers.kernels.arrays import Record, Singles
from solvers.kernels.jit import entry, inline, kernel
from solvers.kernels.learning.compact import add_product, add_row_products, product_cost
from solvers.kernels.learning.regret import LEARNER, Learner
from solvers.kernels.learning.singles import (
    dot,
    greatest,
    positive_part,
    set_blend,
    set_scaled,
    total,
)
from solvers.kernels.simd import LANES, load, store
from solvers.kernels.simd import splat_single as splat
from solvers.kernels.vectors.meter import METER, charge_step, may_step

# Each of the first four strategies is followed by the expected payoff of each of its actions.
_NOW, _BEFORE, _AHEAD, TRIAL = range(0, 8, 2)  # _AHEAD is the point after the momentum step
_GAINS, _GRADIENT, _SCRATCH, KEPT = range(8, 12)
VECTORS = 12

DESCENT_FIELDS = np.dtype(
    [("run", "i8"), ("curvature", "f8"), ("loss", "f8"), ("epsilon", "f8")], align=True
)


@kernel
def _write_gains(v: Singles, at: int) -> float:
    payoff = splat(dot(v[at], v[at + 1]))
    for j in range(0, v.shape[1], LANES):
        store(v[_GAINS], j, positive_part(load(v[at + 1], j) - payoff))
    return dot(v[_GAINS], v[_GAINS]) / 2


@kernel
def _project_on_simplex(mix: Singles, actions: int) -> None:
    """By Michelot's rule: raise the level until what is left above it sums to 1."""
    level, above = -np.inf, actions + 1
    while True:
        mass, count = 0.0, 0
        for j in range(actions):
            mass, count = mass + (mix[j] if mix[j] > level else 0.0), count + (mix[j] > level)
        if count >= above or count == 0:
            break
        level, above = (mass - 1) / count, count
    for j in range(len(mix)):
        mix[j] = max(mix[j] - level, 0.0) if j < actions else 0.0


@kernel
def _gradient_step(own: Learner, other: Learner, curvature: float) -> float:
    """Write the trial strategy. Returns the change of loss that the curvature allows it."""
    v, w = own.vectors, other.vectors
    set_blend(w[_SCRATCH], 1.0, w[_GAINS], -total(w[_GAINS]), w[_AHEAD])
    set_scaled(v[_GRADIENT], -total(v[_GAINS]), v[_AHEAD + 1])
    add_row_products(v[_GRADIENT], other.payoffs, w[_SCRATCH])
    set_blend(v[TRIAL], 1.0, v[_AHEAD], -1 / curvature, v[_GRADIENT])
    _project_on_simplex(v[TRIAL], len(other.payoffs.words))
    set_blend(v[_SCRATCH], 1.0, v[TRIAL], -1.0, v[_AHEAD])
    return dot(v[_SCRATCH], v[_GRADIENT]) + curvature / 2 * dot(v[_SCRATCH], v[_SCRATCH])


@kernel
def _measure_trial(own: Learner, other: Learner) -> float:
    set_scaled(own.vectors[TRIAL + 1], 1.0, own.padding)
    add_product(own.vectors[TRIAL + 1], other.vectors[TRIAL], own.payoffs)
    return _write_gains(own.vectors, TRIAL)


@inline
def _blend(v: Singles, out: int, share: float, one: int, other: int) -> None:
    for part in range(2):
        set_blend(v[out + part], share, v[one + part], 1 - share, v[other + part])


@entry(LEARNER, LEARNER, numba.from_dtype(DESCENT_FIELDS), METER)
def descend(row: Learner, column: Learner, state: Record, meter: Record) -> None:
    """Start with a profile in TRIAL and an infinite loss."""
    x, y = row.vectors, column.vectors
    cost = 3 * product_cost(row.payoffs, len(row.payoffs.words)) + 20 * (x.shape[1] + y.shape[1])
    while may_step(meter):
        charge_step(meter, cost)
        allowed = np.inf
        if state["loss"] < np.inf:
            for v in (x, y):
                _blend(v, _AHEAD, 1 + state["run"] / (state["run"] + 3), _NOW, _BEFORE)
            allowed = (1 + 1e-6) * (_write_gains(x, _AHEAD) + _write_gains(y, _AHEAD))
            allowed += _gradient_step(row, column, state["curvature"])
            allowed += _gradient_step(column, row, state["curvature"])
        loss = _measure_trial(row, column) + _measure_trial(column, row)
        if not loss <= allowed:
            state["curvature"] *= 2
            continue
        state["run"] = state["run"] + 1 if loss <= state["loss"] < np.inf else 0
        state["curvature"], state["loss"] = 0.95 * state["curvature"], loss
        epsilon = max(greatest(x[_GAINS]), greatest(y[_GAINS]))
        for v in (x, y):
            _blend(v, _BEFORE, 1.0, _NOW, _NOW)
            _blend(v, _NOW, 1.0, TRIAL, TRIAL)
            if epsilon < state["epsilon"]:
                set_scaled(v[KEPT], 1.0, v[TRIAL])
        state["epsilon"] = min(epsilon, state["epsilon"])
