"""The loop of `split`: relaxed Douglas-Rachford steps, with the relaxation β as a temperature.

A cycle heats until the residual is large, cools it slowly by steering β, and lets the point settle
at a fixed β until the residual stops falling.
"""

import math
from typing import NamedTuple

import numba
import numpy as np

from solvers.kernels.arrays import Record, Singles
from solvers.kernels.jit import SINGLES, entry, inline, kernel
from solvers.kernels.learning.compact import COMPACT, Compact, add_product, product_cost
from solvers.kernels.learning.singles import positive_part, set_scaled, total
from solvers.kernels.simd import LANES, fma, if_greater, lane_sum, load, store
from solvers.kernels.simd import splat_single as splat
from solvers.kernels.vectors.meter import METER, charge_step, may_step

HEATING, COOLING, SETTLING = range(3)
CYCLE_FIELDS = np.dtype(
    [
        ("phase", "i8"),
        ("age", "i8"),  # steps in this phase
        ("cooling", "i8"),  # steps that this cycle's cooling takes
        ("critical", "f8"),  # the estimate of the β at which the residual holds steady
        ("residual", "f8"),  # the last step's squared length, for each action of a player
        ("settled", "f8"),  # the residual at the last look
        ("mirrored", "i8"),  # both sides are one, in the search for a symmetric equilibrium
    ],
    align=True,
)
HOT, _COLD = 1.0, 0.005  # residuals
FIRST_CRITICAL, _HEATING_BETA, _SETTLING_BETA, _LEAST_BETA, _MOST_BETA = 1.95, 2.1, 1.88, 1.5, 1.99
_GAIN, _LASTING_GAIN = 0.02, 1e-4  # of β, for each factor e by which the residual is off
_LONGEST_HEATING, _LOOK_EVERY, _STILL_FALLING = 500, 100, 0.85

# A player's vectors. The first three are the state, and the rest follow from them.
WEIGHT, SLACK, MULTIPLIER, KEPT_WEIGHT, KEPT_SLACK, _REAL, _PULL, _SPREAD = range(8)
VECTORS = 8


class Side(NamedTuple):
    """One player's equations, slack + K · (the opponent's weights) + offset = a constant.

    With G the inverse of I + K Kᵀ, a point's multiplier is G times what it misses them by, and
    its projection is the point less (Kᵀ · multiplier, multiplier).
    """

    actions: int
    vectors: Singles
    offset: Singles  # times G
    of_slack: Compact  # G
    of_weight: Compact  # Kᵀ G
    payoffs: Compact  # K


SIDE = numba.types.NamedTuple([numba.int64, numba.float32[:, ::1], SINGLES, *[COMPACT] * 3], Side)


def mark_actions(side: Side) -> None:
    side.vectors[_REAL, : side.actions] = 1


@kernel
def _keep_the_larger(side: Side) -> None:
    """The nearest point at which no action has both weight and slack."""
    v, zero = side.vectors, splat(0.0)
    for j in range(0, v.shape[1], LANES):
        weight, slack = load(v[WEIGHT], j), load(v[SLACK], j)
        store(v[KEPT_WEIGHT], j, if_greater(weight, slack, positive_part(weight), zero))
        store(v[KEPT_SLACK], j, if_greater(weight, slack, zero, positive_part(slack)))


@inline
def _relax(point: Singles, kept: Singles, pull: Singles, real: Singles, beta: float) -> float:
    """Step by β times (kept - point - pull), and return that vector's squared length."""
    squares = splat(0.0)
    for j in range(0, len(point), LANES):
        step = (load(kept, j) - load(point, j) - load(pull, j)) * load(real, j)
        store(point, j, fma(splat(beta), step, load(point, j)))
        squares = fma(step, step, squares)
    return lane_sum(squares)


@kernel
def _step(side: Side, opponent: Side, beta: float, meter: Record) -> float:
    """Move a player's slacks and the opponent's weights.

    The moving point's multiplier changes by -β times the kept point's, so only the kept point,
    half of which is zero, has to be multiplied.
    """
    v, w = side.vectors, opponent.vectors
    pull, spread = v[_PULL], w[_SPREAD]
    set_scaled(pull, 1.0, side.offset)
    rows = add_product(pull, v[KEPT_SLACK], side.of_slack)
    rows += add_product(pull, w[KEPT_WEIGHT], side.of_weight)
    # The constant is free. Left in, its rounding error would build up in the multiplier.
    mean = splat(total(pull) / side.actions)
    for j in range(0, len(pull), LANES):
        of_kept, of_point = (load(pull, j) - mean) * load(v[_REAL], j), load(v[MULTIPLIER], j)
        store(pull, j, of_kept + of_kept - of_point)
        store(v[MULTIPLIER], j, fma(splat(-beta), of_kept, of_point))
    excess = (2 * total(w[KEPT_WEIGHT]) - total(w[WEIGHT])) / opponent.actions - 1
    set_scaled(spread, excess, w[_REAL])
    add_product(spread, pull, side.payoffs)
    meter["work_left"] -= product_cost(side.of_slack, rows) + product_cost(
        side.payoffs, side.actions
    )
    return _relax(v[SLACK], v[KEPT_SLACK], pull, v[_REAL], beta) + _relax(
        w[WEIGHT], w[KEPT_WEIGHT], spread, w[_REAL], beta
    )


@inline
def _steered_beta(cycle: Record) -> float:
    """Hold the residual to a steady fall from hot to cold."""
    wanted = HOT * (_COLD / HOT) ** (cycle["age"] / cycle["cooling"])
    error = min(max(math.log(cycle["residual"] / wanted), -2.0), 2.0)
    cycle["critical"] = min(max(cycle["critical"] - _LASTING_GAIN * error, _LEAST_BETA), _MOST_BETA)
    return min(cycle["critical"] - _GAIN * error, _MOST_BETA)


@inline
def _is_worth_a_look(cycle: Record) -> bool:
    """Move on to the next phase if it is time."""
    cycle["age"] += 1
    phase, age, residual = cycle["phase"], cycle["age"], cycle["residual"]
    if phase == HEATING and (residual >= HOT or age >= _LONGEST_HEATING):
        cycle["phase"], cycle["age"], cycle["critical"] = COOLING, 0, FIRST_CRITICAL
    elif phase == COOLING and age >= cycle["cooling"]:
        cycle["phase"], cycle["age"], cycle["settled"] = SETTLING, 0, np.inf
    elif phase == SETTLING and age % _LOOK_EVERY == 0:
        if not residual < _STILL_FALLING * cycle["settled"]:  # trapped
            cycle["phase"], cycle["age"] = HEATING, 0
        cycle["settled"] = residual
        return True
    return False


@entry(SIDE, SIDE, numba.from_dtype(CYCLE_FIELDS), METER)
def split(row: Side, column: Side, cycle: Record, meter: Record) -> bool:
    """True when the point is a near miss that is worth trying to finish."""
    while may_step(meter):
        charge_step(meter, 500 + 3 * (row.actions + column.actions))
        beta = _HEATING_BETA if cycle["phase"] == HEATING else _SETTLING_BETA
        if cycle["phase"] == COOLING:
            beta = _steered_beta(cycle)
        _keep_the_larger(row)
        _keep_the_larger(column)
        squares = _step(row, column, beta, meter)
        squares += squares if cycle["mirrored"] else _step(column, row, beta, meter)
        cycle["residual"] = 2 * squares / (row.actions + column.actions) + 1e-12
        if _is_worth_a_look(cycle):
            return True
    return False
