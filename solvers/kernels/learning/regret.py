"""Regret matching: predictive, alternating and clipped (Farina, Kroer and Sandholm, 2021)."""

from typing import NamedTuple

import numba
import numpy as np

from solvers.kernels.arrays import Record, Singles
from solvers.kernels.jit import SINGLES, entry, inline, kernel
from solvers.kernels.learning.compact import COMPACT, Compact, add_product, product_cost
from solvers.kernels.learning.singles import dot, greatest, positive_part, set_scaled, total
from solvers.kernels.simd import LANES, fma, load, store
from solvers.kernels.simd import splat_single as splat
from solvers.kernels.vectors.meter import METER, charge_step, may_step

# A learner's vectors. Each strategy is followed by the expected payoff of each of its actions.
MIX, EXPECTED, MEAN_MIX, MEAN_EXPECTED, KEPT_MIX, KEPT_EXPECTED, _REGRETS, _SCRATCH = range(8)
VECTORS = 8

LEARNING_FIELDS = np.dtype([("rounds", "i8"), ("epsilon", "f8")], align=True)


class Learner(NamedTuple):
    vectors: Singles
    padding: Singles  # zero for each action, and then a loss that keeps the padding unplayed
    payoffs: Compact  # [opponent's action, own action]


LEARNER = numba.types.NamedTuple([numba.float32[:, ::1], SINGLES, COMPACT], Learner)


@inline
def _observe(learner: Learner, opponent: Learner, meter: Record) -> None:
    set_scaled(learner.vectors[EXPECTED], 1.0, learner.padding)
    rows = add_product(learner.vectors[EXPECTED], opponent.vectors[MIX], learner.payoffs)
    meter["work_left"] -= product_cost(learner.payoffs, rows) + 2 * len(learner.padding)


@kernel
def _respond(v: Singles) -> None:
    """Play in proportion to regret, with the last round counted twice as a prediction."""
    payoff = splat(dot(v[MIX], v[EXPECTED]))
    for j in range(0, v.shape[1], LANES):
        regret = load(v[EXPECTED], j) - payoff
        store(v[_REGRETS], j, positive_part(load(v[_REGRETS], j) + regret))
        store(v[_SCRATCH], j, positive_part(load(v[_REGRETS], j) + regret))
    mass = total(v[_SCRATCH])
    if mass > 1e-30:
        set_scaled(v[MIX], 1.0 / mass, v[_SCRATCH])


@kernel
def _average(v: Singles, share: float) -> None:
    now, means = v[MIX:MEAN_MIX], v[MEAN_MIX:KEPT_MIX]  # the mix and its expected payoffs
    for at in range(0, now.size, LANES):
        mean = load(means, at)
        store(means, at, fma(splat(share), load(now, at) - mean, mean))


@kernel
def _keep_if_better(row: Singles, column: Singles, which: int, state: Record) -> None:
    epsilon = 0.0
    for v in (row, column):
        epsilon = max(epsilon, greatest(v[which + 1]) - dot(v[which], v[which + 1]))
    if epsilon < state["epsilon"]:
        state["epsilon"] = epsilon
        for v in (row, column):
            set_scaled(v[KEPT_MIX], 1.0, v[which])
            set_scaled(v[KEPT_EXPECTED], 1.0, v[which + 1])


@entry(LEARNER, LEARNER, numba.from_dtype(LEARNING_FIELDS), METER)
def match_regrets(row: Learner, column: Learner, state: Record, meter: Record) -> None:
    """Keep the best profile among the rounds and their averages, weighted by age squared."""
    while may_step(meter):
        charge_step(meter, 300)
        _observe(column, row, meter)
        if state["rounds"]:
            _respond(column.vectors)
        _observe(row, column, meter)
        age = state["rounds"] = state["rounds"] + 1
        for v in (row.vectors, column.vectors):
            _average(v, 6 * age / ((age + 1) * (2 * age + 1)))
        _keep_if_better(row.vectors, column.vectors, MIX, state)
        _keep_if_better(row.vectors, column.vectors, MEAN_MIX, state)
        _respond(row.vectors)
