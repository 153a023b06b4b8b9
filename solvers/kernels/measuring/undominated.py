"""Showing that a strategy is not weakly dominated, by comparisons alone.

Let the opponent make its mistakes in some order, each far less likely than the one before. If the
strategy stays best through all of them, it is a best reply to a fully mixed strategy. Rounding
keeps the order of payoffs, so this is exact wherever floats hold them.
"""

import numba
import numpy as np

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import FLOATS, INTS, MATRIX, allocating, entry, inline, kernel
from solvers.kernels.measuring.pure import next_pure_cell
from solvers.kernels.simd import LANES

_MOST_FAILURES = 3  # of one action, after which the scan takes it to be dominated


@inline
def _stays_best(payoffs: Floats, mistake: int, played: Ints, rivals: Ints, count: int) -> bool:
    level = payoffs[mistake, played[0]]
    for action in played:
        if payoffs[mistake, action] != level:
            return False
    for at in range(count):  # noqa: SIM110
        if payoffs[mistake, rivals[at]] > level:
            return False
    return True


@kernel
def survives_mistakes(payoffs: Floats, other: Floats, played: Ints, rivals: Ints) -> bool:
    """`payoffs` is by the opponent's action and then the player's. `played` are best replies to
    `other`, and `rivals` are the rest of those; it is overwritten. False means only not shown."""
    count, earlier = len(rivals), len(rivals) + 1
    while count < earlier:
        earlier, is_blocked = count, False
        for mistake in range(len(other)):
            if count == 0 and len(played) == 1:
                return True
            if other[mistake] > 0:
                continue
            if not _stays_best(payoffs, mistake, played, rivals, count):
                is_blocked = True
                continue
            kept = 0
            for at in range(count):  # a rival that falls behind is out
                rivals[kept] = rivals[at]
                kept += payoffs[mistake, rivals[at]] == payoffs[mistake, played[0]]
            count = kept
        if not is_blocked:
            return True
    return False


@inline
def _is_undominated(payoffs: Floats, own: int, other: int, nothing: Floats, actions: Ints) -> bool:
    """Of a best reply to a pure strategy. `nothing` is zeros, and `actions` is scratch."""
    actions[0], count = own, 1
    for rival in range(payoffs.shape[1]):
        actions[count] = rival
        count += rival != own and payoffs[other, rival] == payoffs[other, own]
    return survives_mistakes(payoffs, nothing[: len(payoffs)], actions[:1], actions[1:count])


@kernel
def next_undominated_cell(
    a: Floats, b: Floats, cell: int, most_tries: int, space: tuple[Ints, Ints, Floats, Ints]
) -> tuple[int, bool]:
    """From this pure equilibrium on, the first whose actions are both shown undominated, and True.
    Or else the next to try, or -1. `space` is from `new_scan`; the padding of `a` and `b` is as for
    `next_pure_cell`."""
    best_rows, failures, nothing, actions = space
    columns = len(best_rows)
    while cell >= 0 and most_tries > 0:
        row, column = cell // columns, cell % columns
        if max(failures[columns + row], failures[column]) < _MOST_FAILURES:
            most_tries -= 1
            if not _is_undominated(a.T, row, column, nothing, actions):
                failures[columns + row] += 1
            elif not _is_undominated(b, column, row, nothing, actions):
                failures[column] += 1
            else:
                return cell, True
        cell = next_pure_cell(a, b, best_rows, cell + 1)
    return cell, False


@allocating
def new_scan(rows: int, columns: int) -> tuple[Ints, Ints, Floats, Ints]:
    """Each column's best row so far, each action's failures, zeros, and room for a list."""
    both = rows + columns
    integers = (
        np.zeros(columns, np.int64),
        np.zeros(both, np.int64),
        np.zeros(both + LANES + 1, np.int64),
    )
    return integers[0], integers[1], np.zeros(both), integers[2]


@entry(MATRIX, MATRIX, numba.int64, numba.int64, numba.types.Tuple((INTS, INTS, FLOATS, INTS)))
def next_undominated(
    row_scaled: Floats,
    column_scaled: Floats,
    start: int,
    most_tries: int,
    space: tuple[Ints, Ints, Floats, Ints],
) -> tuple[int, bool]:
    cell = next_pure_cell(row_scaled.T, column_scaled, space[0], start)
    return next_undominated_cell(row_scaled.T, column_scaled, cell, most_tries, space)


@entry(numba.types.Array(numba.float64, 2, "A", readonly=True), FLOATS, INTS, INTS)
def is_shown_undominated(payoffs: Floats, other: Floats, played: Ints, rivals: Ints) -> bool:
    return survives_mistakes(payoffs, other, played, rivals)
