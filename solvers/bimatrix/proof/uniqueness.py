"""Proving that a game whose sum is constant, or very nearly so, has just one equilibrium.

Take two equilibria, Δx and Δy apart. What each player of each would lose by playing the other's
strategy adds up to L = Δx·(A + B)·Δy. That is at most δ(|Δx| + |Δy|), in the 1-norm, if the sum
is within δ of a constant. But if one of them is regular, |Δx| + |Δy| ≤ cL for some c. So if δc < 1,
they are the same.
"""

import math

import numpy as np

from solvers.bimatrix.checker import played
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.structure import span_shares, sums_by_rows
from solvers.core.payoffs import UNIT_ROUNDOFF, Payoffs
from solvers.core.rationals import Weights, rounded
from solvers.kernels.arrays import Floats

_MOST_PLAYED = 600  # an inverse cannot be interrupted


def is_clearly_unique(game: Game, x: Weights, y: Weights) -> bool:
    """Whether this equilibrium is the only one. False if floats, with their errors, cannot tell."""
    (row, column), shares, rows, columns = players(game), span_shares(game), played(x), played(y)
    if len(rows) != len(columns) or len(rows) > _MOST_PLAYED or shares.min() < 0.5:
        return False
    ends = [(sums.min(), sums.max()) for _, sums in sums_by_rows(game)]
    deviation = np.ptp(ends) / 2 + row.scaling_error + column.scaling_error + 16 * UNIT_ROUNDOFF
    x_floats, y_floats = np.array(rounded(x)), np.array(rounded(y))
    row_gap, column_gap = _least_gap(row, rows, y_floats), _least_gap(column, columns, x_floats)
    reach = _reach(row, rows, columns, x_floats[rows].min(), column_gap)
    reach += _reach(column, columns, rows, y_floats[columns].min(), row_gap)
    return bool(
        deviation * reach / shares.min() < 0.5
    )  # the other half is for this line's rounding


def _least_gap(payoffs: Payoffs, own: list[int], other: Floats) -> float:
    """At most the least shortfall of an action that is not played, and at most 1."""
    expected = (other @ payoffs.scaled)[: payoffs.actions]
    error = payoffs.scaling_error + 2 * (len(other) + 2) * UNIT_ROUNDOFF
    return min(expected[own[0]] - np.delete(expected, own).max(initial=0) - 2 * error, 1)


def _reach(payoffs: Payoffs, own: list[int], other: list[int], rarest: float, gap: float) -> float:
    """How far the other's strategy can move for each unit of L.

    At most 1 / gap of it leaves its support, and this player's k actions fall short by at most
    1 / rarest in all. Those unbalance the k + 1 equations of indifference and of the total, the
    first by 2k + 1 times as much, and their inverse turns that into a move.
    """
    if not min(rarest, gap) > 1e-100:
        return math.inf
    k = len(own)
    system = np.zeros((k + 1, k + 1))
    system[:k, :k], system[:k, k], system[k, :k] = payoffs.scaled[np.ix_(other, own)].T, -1, 1
    try:
        inverse = np.linalg.inv(system)
    except np.linalg.LinAlgError:
        return math.inf
    size = np.linalg.norm(inverse, 1)
    error = size * (k + 1) * (payoffs.scaling_error + 2 * (k + 2) * UNIT_ROUNDOFF)
    if not np.linalg.norm(np.eye(k + 1) - inverse @ system, 1) + error < 0.5:
        return math.inf
    return float(2 * size * (1 / rarest + (2 * k + 1) / gap) + 1 / gap)
