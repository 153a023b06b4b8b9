"""Filling a double-double table with a player's scaled payoffs.

The low halves come from what a payoff means, its shortest decimal, and not from its binary value.
"""

from operator import itemgetter

import numpy as np
from gmpy2 import mpq

from solvers.games.interrupt import in_blocks, pulse
from solvers.games.literals import nearest_float
from solvers.games.payoffs import Payoffs
from solvers.kernels.arrays import Floats, aligned_zeros, padded
from solvers.kernels.decimals import shortest_decimals
from solvers.kernels.double_double import scale_decimals
from solvers.kernels.fine_vertex import FineVertex

_MOST_CANCELLATION = 10**4  # of the least payoff over the span; beyond it, rationals do the scaling
_CELLS_PER_PULSE = 20_000
# Raising each limit by a different trifle breaks ties. It is well above the rounding of these
# numbers and far below that of a float.
_NUDGE = 1e-26


def new_fine_vertex(variables: int, limit: Floats) -> FineVertex:
    """The origin, with M yet to be written, transposed, into the table."""
    constraints, nudges = len(limit), _NUDGE * np.random.default_rng(0).random(len(limit))
    high, low = aligned_zeros(2, constraints, padded(variables + 1))
    for rows in in_blocks(constraints, 2 * variables):  # fresh memory is slow to touch
        high[rows, variables], low[rows, variables] = limit[rows], nudges[rows]
    basic = variables + np.arange(constraints)
    place = np.concatenate([~np.arange(variables), np.arange(constraints)])
    kept, counters = np.zeros(variables), np.zeros(3, np.int64)
    return FineVertex(variables, constraints, high, low, basic, place, kept, counters)


def write_fine_payoffs(payoffs: Payoffs, least: int, high: Floats, low: Floats) -> None:
    """Scaled to run from `least` to one more, and indexed [own action, opponent's action]."""
    span, numbers = payoffs.span or mpq(1), payoffs.numbers.rearranged(np.transpose)
    shift = least - payoffs.low / span
    stride = 1 + _CELLS_PER_PULSE // payoffs.opponent_actions
    for start in range(0, payoffs.actions, stride):
        rows = slice(start, start + stride)
        floats = numbers.floats[rows]
        in_rationals = np.full(floats.shape, abs(shift) > _MOST_CANCELLATION or span < 1e-300)
        if numbers.slots is not None:
            in_rationals |= numbers.slots[rows] >= 0
        if not in_rationals.all():
            high[rows], low[rows] = _scaled(np.where(in_rationals, 0.0, floats), span, shift)
        for row in np.flatnonzero(in_rationals.any(axis=1)):
            pulse()
            cells = start + row, np.flatnonzero(in_rationals[row])
            values = numbers.rearranged(itemgetter(cells)).exact()
            high[cells], low[cells] = np.transpose([_halves(v / span + shift) for v in values])
        pulse()


def _scaled(floats: Floats, span: mpq, shift: mpq) -> Floats:
    digits, exponents = shortest_decimals(floats.ravel())
    powers = range(exponents.min(), exponents.max() + 1)
    units = np.array([_halves(mpq(10) ** power / span) for power in powers])
    halves = np.empty((2, floats.size))
    scale_decimals(digits, exponents - powers.start, units, _halves(shift), halves)
    return halves.reshape(2, *floats.shape)


def _halves(value: mpq) -> tuple[float, float]:
    high = nearest_float(value)
    return high, nearest_float(value - mpq(high))
