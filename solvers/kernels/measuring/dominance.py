"""Finding strictly dominated actions, in payoffs indexed [opponent's action, own action]."""

import numba
import numpy as np

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import INTS, MATRIX, entry, inline, kernel

_MOST_RIVALS = 512  # pruning is optional, and must not become the slow part


@inline
def _beats(payoffs: Floats, rival: int, action: int, given: Ints, count: int) -> bool:
    i = 0
    while i < count and payoffs[given[i], rival] > payoffs[given[i], action]:
        i += 1
    return i == count


@kernel
def is_dominated(payoffs: Floats, action: int, actions: int, given: Ints, count: int) -> bool:
    """Whether some action pays more against each of the first `count` replies in `given`."""
    for rival in range(min(actions, _MOST_RIVALS)):
        if _beats(payoffs, rival, action, given, count):
            return True
    return False


@entry(MATRIX, INTS, INTS, INTS, numba.boolean[::1], INTS)
def find_dominators(
    payoffs: Floats, suspects: Ints, rivals: Ints, given: Ints, is_left: np.ndarray, out: Ints
) -> None:
    """For each suspect, a rival that is left and beats it, or -1. It is then no longer left."""
    for i in range(len(suspects)):
        out[i] = -1
        for rival in rivals:
            if is_left[rival] and _beats(payoffs, rival, suspects[i], given, len(given)):
                out[i], is_left[suspects[i]] = rival, False
                break
