"""Finding strictly dominated actions."""

import numba

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import INTS, MATRIX, entry, kernel

_MOST_RIVALS = 512  # pruning is optional, and must not become the slow part


@kernel
def is_dominated(payoffs: Floats, action: int, actions: int, given: Ints, count: int) -> bool:
    """Whether some action pays more against each of the first `count` replies in `given`.

    Rounding keeps order, so a strict inequality in floats holds exactly too.
    """
    for rival in range(min(actions, _MOST_RIVALS)):
        i = 0
        while i < count and payoffs[given[i], rival] > payoffs[given[i], action]:
            i += 1
        if i == count:
            return True
    return False


@entry(MATRIX, numba.int64, INTS, INTS)
def strike_dominated(payoffs: Floats, actions: int, suspects: Ints, given: Ints) -> None:
    """Overwrite each dominated suspect with -1."""
    for i in range(len(suspects)):
        if is_dominated(payoffs, suspects[i], actions, given, len(given)):
            suspects[i] = -1
