"""The loop of PNS: supports in order of size, pruned by conditional dominance."""

import numba
import numpy as np

from solvers.kernels.arrays import Ints, Record
from solvers.kernels.jit import INTS, entry, inline, kernel
from solvers.kernels.measuring.dominance import is_dominated
from solvers.kernels.supports.pair import (
    NEARLY_ZERO,
    SIDE,
    Side,
    evaluation_cost,
    keep_mix,
    support_epsilon,
)
from solvers.kernels.vectors.meter import METER, charge_step, may_step

CURSOR_FIELDS = np.dtype(
    [
        ("size", "i8"),  # of both supports; 0 before the start
        ("columns", "i8"),  # how many are undominated given the rows; 0 when the rows are used up
    ],
    align=True,
)


@inline
def _any_row_dominated(row: Side, column: Side, k: int, given: Ints, count: int) -> bool:
    dominated = False
    for i in range(k):
        dominated = dominated or is_dominated(
            column.matrix, row.support[i], row.actions, given, count
        )
    return dominated


@inline
def _first_subset(subset: Ints, k: int) -> None:
    for i in range(k):
        subset[i] = i


@inline
def _next_subset(subset: Ints, k: int, count: int) -> bool:
    i = k - 1
    while i >= 0 and subset[i] == count - k + i:
        i -= 1
    if i < 0:
        return False
    subset[i] += 1
    for later in range(i + 1, k):
        subset[later] = subset[later - 1] + 1
    return True


@kernel
def _open_columns(row: Side, column: Side, k: int, undominated: Ints) -> int:
    count = 0
    for action in range(column.actions):
        if not is_dominated(row.matrix, action, column.actions, row.support, k):
            undominated[count] = action
            count += 1
    return 0 if count < k or _any_row_dominated(row, column, k, undominated, count) else count


@entry(SIDE, SIDE, INTS, INTS, numba.from_dtype(CURSOR_FIELDS), numba.int64, METER)
def enumerate_supports(
    row: Side,
    column: Side,
    undominated: Ints,
    chosen: Ints,
    cursor: Record,
    largest: int,
    meter: Record,
) -> bool:
    """True when the current supports look like an equilibrium. `chosen` indexes `undominated`."""
    while may_step(meter):
        k = cursor["size"]
        if not (cursor["columns"] and _next_subset(chosen, k, cursor["columns"])):
            if not _next_subset(row.support, k, row.actions):
                k = cursor["size"] = k + 1
                if k > largest:
                    return False
                _first_subset(row.support, k)
            cursor["columns"] = _open_columns(row, column, k, undominated)
            _first_subset(chosen, k)
            meter["work_left"] -= 40 * k * column.actions
        charge_step(meter, evaluation_cost(row, column, k))
        if not cursor["columns"]:
            continue
        for i in range(k):
            column.support[i] = undominated[chosen[i]]
        if _any_row_dominated(row, column, k, column.support, k):
            continue
        epsilon = support_epsilon(row, column, k, max(meter["best"], NEARLY_ZERO))
        if epsilon < max(meter["best"], NEARLY_ZERO):
            meter["best"] = epsilon
            keep_mix(row, k)
            keep_mix(column, k)
            if epsilon < NEARLY_ZERO:
                return True
    return False
