"""A vertex in double-doubles, and a player's scaled payoffs for its table."""

from typing import Any

import numpy as np
from gmpy2 import mpq

from solvers.core.fine_scaling import write_double_doubles
from solvers.core.payoffs import Payoffs
from solvers.interrupt import in_blocks
from solvers.kernels.arrays import Floats, aligned_zeros, padded
from solvers.kernels.pivoting.fine_vertex import FineVertex

# Raising each limit by a different tiny amount breaks ties. It is well above the rounding of
# these numbers and far below that of a float.
_PERTURBATION = 1e-26


def new_fine_vertex(variables: int, limit: Floats) -> FineVertex:
    """The origin, with M yet to be written, transposed, into the table."""
    constraints = len(limit)
    perturbations = _PERTURBATION * np.random.default_rng(0).random(constraints)
    high, low = aligned_zeros(2, constraints, padded(variables + 1))
    for rows in in_blocks(constraints, 2 * variables):  # fresh memory is slow to touch
        high[rows, variables], low[rows, variables] = limit[rows], perturbations[rows]
    basic = variables + np.arange(constraints)
    place = np.concatenate([~np.arange(variables), np.arange(constraints)])
    kept, counters = np.zeros(variables), np.zeros(3, np.int64)
    return FineVertex(variables, constraints, high, low, basic, place, kept, counters)


def write_fine_payoffs(
    payoffs: Payoffs, least: int, high: Floats, low: Floats, cells: Any = ...
) -> None:
    """Scaled to run from `least` to one more, and indexed [own action, opponent's action]."""
    span, numbers = payoffs.span or mpq(1), payoffs.numbers.rearranged(lambda array: array[cells].T)
    write_double_doubles(numbers, span, least - payoffs.low / span, high, low)
