"""The loop of `split`: relaxed Douglas-Rachford steps, with the relaxation β as a temperature.

A cycle heats until the residual is large, cools it slowly by steering β, and lets the point settle
at a fixed β until the residual stops falling. Cycles are independent trials, so four chains of
them share each pass over the matrices.
"""

import math
from typing import NamedTuple

import numba
import numpy as np

from solvers.kernels.arrays import Record, Singles
from solvers.kernels.jit import SINGLES, entry, inline, kernel
from solvers.kernels.learning.shorts import CHAINS, SHORTS, Shorts, multiply, multiplying_cost
from solvers.kernels.learning.singles import positive_part, total
from solvers.kernels.simd import LANES, fma, if_greater, lane_sum, load, store
from solvers.kernels.simd import splat_single as splat
from solvers.kernels.vectors.meter import METER, charge_step, may_step

HEATING, COOLING, SETTLING = range(3)
CYCLE_FIELDS = np.dtype(
    [
        ("phase", "i8"),
        ("age", "i8"),  # steps in this phase
        ("critical", "f8"),  # the estimate of the β at which the residual holds steady
        ("residual", "f8"),  # the last step's squared length, for each action of a player
        ("settled", "f8"),  # the residual at the last check
        ("beta", "f8"),
        ("is_due", "i8"),  # it is a near miss that is worth trying to finish
    ],
    align=True,
)
HOT, _COLD = 1.0, 0.0003  # residuals; the larger the game, the more of its search is done when cold
FIRST_CRITICAL, _HEATING_BETA, _SETTLING_BETA, _LEAST_BETA, _MOST_BETA = 1.96, 2.1, 1.88, 1.5, 2.0
_PROPORTIONAL_GAIN, _INTEGRAL_GAIN = 0.03, 1e-4  # of β, per unit of the residual's log error
_LONGEST_HEATING, _CHECK_EVERY, _STILL_FALLING = 500, 100, 0.85

# A player's vectors, for each chain. The first two are the point, and the rest are scratch.
WEIGHT, SLACK, _REFLECTED_WEIGHT, _REFLECTED_SLACK, _VIOLATION, _MULTIPLIER, _CORRECTION = range(7)
VECTORS = 7


class Side(NamedTuple):
    """One player's equations, slack + K · (the opponent's weights) + offset = a constant.

    With G the inverse of I + K Kᵀ, a point's multiplier μ is G times its violation of them, and
    its projection is the point less (Kᵀμ, μ).
    """

    actions: int
    vectors: Singles
    real: Singles  # 1 for an action, and 0 for padding
    offset: Singles
    payoffs: Shorts  # K
    inverse: Shorts  # G
    transposed: Shorts  # Kᵀ


SIDE = numba.types.NamedTuple(
    [numba.int64, numba.float32[:, :, ::1], SINGLES, SINGLES, *[SHORTS] * 3], Side
)


@kernel
def _reflect(side: Side) -> None:
    """Through the nearest point at which no action has both weight and slack."""
    v, zero = side.vectors, splat(0.0)
    for j in range(0, v[WEIGHT].size, LANES):
        weight, slack = load(v[WEIGHT], j), load(v[SLACK], j)
        kept_weight = if_greater(weight, slack, positive_part(weight), zero)
        kept_slack = if_greater(weight, slack, zero, positive_part(slack))
        store(v[_REFLECTED_WEIGHT], j, kept_weight + kept_weight - weight)
        store(v[_REFLECTED_SLACK], j, kept_slack + kept_slack - slack)


@inline
def _shift(vector: Singles, by: float, real: Singles) -> None:
    for j in range(0, len(vector), LANES):
        store(vector, j, fma(splat(by), load(real, j), load(vector, j)))


@inline
def _relax(point: Singles, reflected: Singles, correction: Singles, beta: float) -> float:
    """Step by β times the gap between the two projections, and return that gap's squared length."""
    squares = splat(0.0)
    for j in range(0, len(point), LANES):
        step = splat(0.5) * (load(reflected, j) - load(point, j)) - load(correction, j)
        store(point, j, fma(splat(beta), step, load(point, j)))
        squares = fma(step, step, squares)
    return lane_sum(squares)


@kernel
def _step(side: Side, opponent: Side, cycles: np.ndarray, meter: Record) -> None:
    """Move a player's slacks and the opponent's weights."""
    v, w = side.vectors, opponent.vectors
    multiply(v[_VIOLATION], side.payoffs, w[_REFLECTED_WEIGHT])
    for chain in range(CHAINS):
        violation, slack = v[_VIOLATION, chain], v[_REFLECTED_SLACK, chain]
        for j in range(0, len(violation), LANES):
            store(violation, j, load(violation, j) + load(slack, j) + load(side.offset, j))
        _shift(violation, -total(violation) / side.actions, side.real)  # the constant is free
    multiply(v[_MULTIPLIER], side.inverse, v[_VIOLATION])
    multiply(w[_CORRECTION], side.transposed, v[_MULTIPLIER])
    for chain in range(CHAINS):
        cycle, weights = cycles[chain], w[_REFLECTED_WEIGHT, chain]
        _shift(w[_CORRECTION, chain], total(weights) / opponent.actions - 1, opponent.real)
        squares = _relax(
            v[SLACK, chain], v[_REFLECTED_SLACK, chain], v[_MULTIPLIER, chain], cycle["beta"]
        )
        squares += _relax(w[WEIGHT, chain], weights, w[_CORRECTION, chain], cycle["beta"])
        cycle["residual"] += 2 * squares / (side.actions + opponent.actions)
    meter["work_left"] -= 2 * multiplying_cost(side.payoffs) + multiplying_cost(side.inverse)


@inline
def _beta(cycle: Record, cooling: int) -> float:
    """In cooling, it holds the residual to a steady fall from hot to cold."""
    if cycle["phase"] != COOLING:
        return _HEATING_BETA if cycle["phase"] == HEATING else _SETTLING_BETA
    wanted = HOT * (_COLD / HOT) ** (cycle["age"] / cooling)
    error = min(max(math.log(cycle["residual"] / wanted), -2.0), 2.0)
    cycle["critical"] = min(
        max(cycle["critical"] - _INTEGRAL_GAIN * error, _LEAST_BETA), _MOST_BETA
    )
    return min(cycle["critical"] - _PROPORTIONAL_GAIN * error, _MOST_BETA)


@inline
def _advance_cycle(cycle: Record, cooling: int) -> bool:
    """Move on to the next phase if it is time. True if the chain is due to be finished."""
    cycle["age"] += 1
    phase, age, residual = cycle["phase"], cycle["age"], cycle["residual"]
    if phase == HEATING and (residual >= HOT or age >= _LONGEST_HEATING):
        cycle["phase"], cycle["age"], cycle["critical"] = COOLING, 0, FIRST_CRITICAL
    elif phase == COOLING and age >= cooling:
        cycle["phase"], cycle["age"], cycle["settled"] = SETTLING, 0, np.inf
    elif phase == SETTLING and age % _CHECK_EVERY == 0:
        if not residual < _STILL_FALLING * cycle["settled"]:  # trapped
            cycle["phase"], cycle["age"] = HEATING, 0
        cycle["settled"] = residual
        return True
    return False


@entry(SIDE, SIDE, numba.from_dtype(CYCLE_FIELDS)[::1], numba.int64, numba.boolean, METER)
def split(
    row: Side, column: Side, cycles: np.ndarray, cooling: int, is_symmetric: bool, meter: Record
) -> None:
    """Step until some chain is due. If `is_symmetric`, the two sides are one object."""
    is_due = False
    while may_step(meter) and not is_due:
        charge_step(meter, 500 + CHAINS * (row.actions + column.actions))
        for cycle in cycles:
            cycle["beta"], cycle["residual"] = _beta(cycle, cooling), 1e-12
        _reflect(row)
        _reflect(column)
        _step(row, column, cycles, meter)
        if not is_symmetric:
            _step(column, row, cycles, meter)
        for cycle in cycles:
            cycle["residual"] *= 1 + int(is_symmetric)
            cycle["is_due"] = _advance_cycle(cycle, cooling)
            is_due |= cycle["is_due"] != 0
