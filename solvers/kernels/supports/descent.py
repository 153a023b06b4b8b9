"""The loop of LS-PNS: first-improvement descent on ε over equally large supports."""

import numba
import numpy as np

from solvers.kernels.arrays import Floats, Ints, Record
from solvers.kernels.jit import FLOATS, INTS, entry, inline, kernel
from solvers.kernels.supports.pair import (
    NEARLY_ZERO,
    SIDE,
    Side,
    evaluation_cost,
    keep_mix,
    support_epsilon,
)
from solvers.kernels.vectors.dense import set_scaled
from solvers.kernels.vectors.meter import METER, charge_step, may_step
from solvers.kernels.vectors.rng import below

DESCENT_FIELDS = np.dtype(
    [("size", "i8"), ("patience", "i8"), ("max_n", "i8"), ("largest", "i8"), ("epsilon", "f8")],
    align=True,
)
_SWAP_ROW, _SWAP_COLUMN, _GROW, _SHRINK = range(4)
_LARGEST_TOURNAMENT = 32  # an incoming action is the best paid of a few drawn at random


@inline
def _exchange(order: Ints, i: int, j: int) -> None:
    order[i], order[j] = order[j], order[i]


@kernel
def _restart(rows: Ints, columns: Ints, state: Record, rng: Ints) -> None:
    state["size"], state["epsilon"] = 1 + below(rng, min(4, state["largest"])), np.inf
    state["patience"] = state["max_n"]
    for i in range(state["size"]):
        _exchange(rows, i, i + below(rng, len(rows) - i))
        _exchange(columns, i, i + below(rng, len(columns) - i))


@kernel
def _draw_exchange(
    order: Ints, appeal: Floats, k: int, move: int, swaps: bool, rng: Ints
) -> tuple[int, int]:
    """Two positions of one player's order, whose first k entries are the support."""
    if move == _SHRINK:
        return below(rng, k), k - 1
    if k == len(order) or not (swaps or move == _GROW):
        return 0, 0
    incoming = k + below(rng, len(order) - k)
    for _ in range(below(rng, _LARGEST_TOURNAMENT)):
        rival = k + below(rng, len(order) - k)
        if appeal[order[rival]] > appeal[order[incoming]]:
            incoming = rival
    return k if move == _GROW else below(rng, k), incoming


@entry(SIDE, SIDE, INTS, INTS, FLOATS, FLOATS, numba.from_dtype(DESCENT_FIELDS), INTS, METER)
def descend_supports(
    row: Side,
    column: Side,
    rows: Ints,
    columns: Ints,
    row_appeal: Floats,
    column_appeal: Floats,
    state: Record,
    rng: Ints,
    meter: Record,
) -> bool:
    """True when the current supports look like an equilibrium."""
    while may_step(meter):
        if state["patience"] <= 0:
            _restart(rows, columns, state, rng)
        state["patience"] -= 1
        move, k = below(rng, 4), state["size"]
        size = k + (move == _GROW) - (move == _SHRINK)
        charge_step(meter, evaluation_cost(row, column, k))
        if not 1 <= size <= state["largest"]:
            continue
        a, b = _draw_exchange(rows, row_appeal, k, move, move == _SWAP_ROW, rng)
        c, d = _draw_exchange(columns, column_appeal, k, move, move == _SWAP_COLUMN, rng)
        _exchange(rows, a, b)
        _exchange(columns, c, d)
        for i in range(size):
            row.support[i], column.support[i] = rows[i], columns[i]
        epsilon = support_epsilon(row, column, size, state["epsilon"])
        if not epsilon < state["epsilon"] - NEARLY_ZERO / 100:
            _exchange(rows, a, b)
            _exchange(columns, c, d)
            continue
        state["size"], state["epsilon"], state["patience"] = size, epsilon, state["max_n"]
        set_scaled(row_appeal, 0, 1.0, column.expected, 0, len(rows))
        set_scaled(column_appeal, 0, 1.0, row.expected, 0, len(columns))
        if epsilon < max(meter["best"], NEARLY_ZERO):
            meter["best"] = epsilon
            keep_mix(row, size)
            keep_mix(column, size)
            if epsilon < NEARLY_ZERO:
                state["patience"] = 0
                return True
    return False
