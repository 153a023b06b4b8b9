"""What floats can prove of the best replies at an equilibrium, with their rounding bounded."""

import math

import numba
import numpy as np

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import FLOATS, INTS, allocating, entry, kernel

_READ_ONLY = numba.types.Array(numba.float64, 1, "C", readonly=True)
_ERROR = 2.0**-49  # sixteen unit roundoffs
_SMALLEST, _LARGEST = 1e-290, 1e290  # payoffs between these neither underflow nor overflow
_MOST_PRODUCTS = 2 * 10**7


@allocating
def _joint_support(shape: Ints, x: Floats, player: int) -> tuple[Ints, Floats, int]:
    """The outcomes in which the player takes its first action and the others keep to their
    supports; their chances; and how far apart the player's actions lie."""
    outcomes, chances = np.zeros(1, np.int64), np.ones(1)
    start, stride = 0, 1
    for other in range(len(shape)):
        actions, played = shape[other], 0
        for a in range(actions):
            played += int(a == 0 if other == player else x[start + a] > 0)
        longer, products = (
            np.empty(len(chances) * played, np.int64),
            np.empty(len(chances) * played),
        )
        at = 0
        for i in range(len(chances)):
            for a in range(actions):
                share = (0.0 if a else 1.0) if other == player else x[start + a]
                if share > 0:
                    longer[at], products[at] = outcomes[i] * actions + a, chances[i] * share
                    at += 1
        outcomes, chances, start = longer, products, start + actions
        stride *= actions if other > player else 1
    return outcomes, chances, stride


@allocating
def _are_independent(own: Floats, outcomes: Ints, offsets: Ints, largest: float) -> bool:
    """Whether the other actions' leads over the first are linearly independent. They are if their
    Gram matrix, less a bound on all rounding, has a Cholesky factor (Rump, 2006)."""
    count = len(offsets) - 1
    columns = min(len(outcomes), _MOST_PRODUCTS // (1 + count * count))
    if columns < count:
        return False
    leads, factor = np.empty((count, columns)), np.empty((count, count))
    for i in range(count):
        for j in range(columns):
            leads[i, j] = (
                own[outcomes[j] + offsets[i + 1]] - own[outcomes[j] + offsets[0]]
            ) / largest
    rounding = _ERROR * count * columns * (count + columns + 8)
    for i in range(count):
        for k in range(i + 1):
            total = 0.0
            for j in range(columns):
                total += leads[i, j] * leads[k, j]
            for j in range(k):
                total -= factor[i, j] * factor[k, j]
            if k < i:
                factor[i, k] = total / factor[k, k]
            elif total > rounding:
                factor[i, i] = math.sqrt(total - rounding)
            else:
                return False
    return True


@kernel
def _are_copies(own: Floats, first: int, second: int, stride: int, actions: int) -> bool:
    for start in range(0, len(own), stride * actions):
        for outcome in range(start, start + stride):
            if own[outcome + first] != own[outcome + second]:
                return False
    return True


@entry(_READ_ONLY, INTS, numba.boolean, FLOATS, INTS, allocates=True)
def mark_open_replies(
    payoffs: Floats, shape: Ints, is_exact: bool, x: Floats, is_open: Ints
) -> bool:
    """`x` is an equilibrium, rounded. Mark every action that may be a best reply to it, but none of
    a player for whom no mix of those can dominate another: because the others play all that they
    have, or because no two mixes earn the same against all that they do play. Copies count as one
    action, if the floats are exact. Returns whether it marked any."""
    size, start, has_marked = len(payoffs) // len(shape), 0, False
    for player in range(len(shape)):
        actions, own = shape[player], payoffs[player * size : (player + 1) * size]
        marks, start = is_open[start : start + actions], start + actions
        outcomes, chances, stride = _joint_support(shape, x, player)
        if len(outcomes) * actions == size:
            continue
        largest = 0.0
        for outcome in outcomes:
            for a in range(actions):
                largest = max(largest, abs(own[outcome + a * stride]))
        if not _SMALLEST < largest < _LARGEST:
            for a in range(actions):
                marks[a] = int(actions > 1)
            has_marked = has_marked or actions > 1
            continue
        expected, best = np.zeros(actions), -np.inf
        for a in range(actions):
            for i in range(len(outcomes)):
                expected[a] += chances[i] * own[outcomes[i] + a * stride]
            best = max(best, expected[a])
        floor = best - _ERROR * largest * (len(outcomes) + len(shape))
        offsets, count = np.empty(actions, np.int64), 0
        for a in range(actions):
            is_new = expected[a] >= floor
            for k in range(count if is_exact and is_new else 0):
                if expected[offsets[k] // stride] == expected[a]:
                    is_new &= not _are_copies(own, offsets[k], a * stride, stride, actions)
            if is_new:
                offsets[count], count = a * stride, count + 1
        if not _are_independent(own, outcomes, offsets[:count], largest):
            for a in range(actions):
                marks[a] = int(expected[a] >= floor)
            has_marked = True
    return has_marked
