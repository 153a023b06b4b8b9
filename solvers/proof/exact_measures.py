"""The measures of a rational profile, exactly. A gain of zero for both players is the proof."""

import math
from itertools import compress, count
from operator import mul
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq, mpz

from solvers.games.game import Game, players
from solvers.games.interrupt import pulse
from solvers.games.literals import nearest_float
from solvers.games.payoffs import UNIT_ROUNDOFF, Payoffs
from solvers.games.profile import ExactProfile, Profile, Weights, reportable, rounded

_TINY_CELLS = 600


class _Standing(NamedTuple):
    """One player's position, in the game's units."""

    payoff: mpq
    gain: mpq
    worst_shortfall: mpq
    total_shortfall: mpq


def measure_exactly(game: Game, x: Weights, y: Weights, found_by: str) -> Profile:
    if min(x) < 0 or min(y) < 0 or not any(x) or not any(y):
        raise ValueError("a strategy needs non-negative weights, not all zero")
    is_one_of_many = found_by == "enumerate" and game.A.size <= _TINY_CELLS
    if is_one_of_many and (equilibrium := _tiny_equilibrium(game, x, y, found_by)):
        return equilibrium
    x_floats, y_floats = rounded(x), rounded(y)
    row = _standing(players(game).row, x, y, y_floats)
    column = _standing(players(game).column, y, x, x_floats)
    row_span, column_span = players(game).row.span or 1, players(game).column.span or 1
    return Profile(
        x=x_floats,
        y=y_floats,
        payoffs=(reportable(row.payoff), reportable(column.payoff)),
        epsilon=_nonzero_float(max(row.gain / row_span, column.gain / column_span)),
        epsilon_ws=_nonzero_float(
            max(row.worst_shortfall / row_span, column.worst_shortfall / column_span)
        ),
        regret=_nonzero_float(
            row.total_shortfall / row_span + column.total_shortfall / column_span
        ),
        gains=(reportable(row.gain), reportable(column.gain)),
        found_by=found_by,
        certified=row.gain == 0 and column.gain == 0,
        exact=ExactProfile(x, y, (row.payoff, column.payoff)),
    )


def _nonzero_float(value: mpq) -> float:
    """Only an exact zero may be reported as zero."""
    return max(nearest_float(value), math.ulp(0.0)) if value else 0.0


def _possible_best_responses(payoffs: Payoffs, support: list[int], mix: list[float]) -> list[int]:
    """Every action that floats cannot rule out.

    Entries of `scaled` are at most 2 and within `scaling_error` of the truth. Rounding the k
    probabilities and summing k products, in any order, adds at most 2(k + 2) unit roundoffs.
    """
    earnings = np.take(mix, support) @ payoffs.scaled[support, : payoffs.actions]
    error = payoffs.scaling_error + 2 * (len(support) + 2) * UNIT_ROUNDOFF
    return np.flatnonzero(earnings >= earnings.max() - 4 * error).tolist()


def _earnings(
    payoffs: Payoffs, other: Weights, mix: list[float], wanted: list[int]
) -> dict[int, mpq]:
    """Of the wanted actions and of any that could be best, times the total of `other`."""
    support = [action for action, weight in enumerate(other) if weight]
    weights, earnings = [other[action] for action in support], {}
    actions = list({*wanted, *_possible_best_responses(payoffs, support, mix)})
    for action, (integers, denominator) in zip(
        actions, payoffs.in_integers(actions, support), strict=True
    ):
        pulse()
        earnings[action] = mpq(sum(map(mul, integers, weights), mpz()), denominator)
    return earnings


def best_replies(payoffs: Payoffs, other: Weights) -> list[int]:
    earnings = _earnings(payoffs, other, rounded(other), [])
    best = max(earnings.values())
    return sorted(action for action, earned in earnings.items() if earned == best)


def _tiny_equilibrium(game: Game, x: Weights, y: Weights, found_by: str) -> Profile | None:
    """A list may have thousands, so every payoff is converted once and floats are not asked."""
    payoffs = []
    for side, own, other in zip(players(game), (x, y), (y, x), strict=True):
        rows = side.integer_array.take([*compress(count(), other)], 0)
        earnings = np.fromiter(filter(None, other), object).dot(rows).tolist()
        best = max(earnings)
        if min(compress(earnings, own)) != best:
            return None
        payoffs.append(mpq(side.sign * best, side.integers[1] * sum(other)))
    measures = (reportable(payoffs[0]), reportable(payoffs[1])), 0.0, 0.0, 0.0, (0.0, 0.0)
    exact = ExactProfile(x, y, (payoffs[0], payoffs[1]))
    return Profile(rounded(x), rounded(y), *measures, found_by, True, exact)


def _standing(payoffs: Payoffs, own: Weights, other: Weights, mix: list[float]) -> _Standing:
    played = [action for action, weight in enumerate(own) if weight]
    earnings = _earnings(payoffs, other, mix, played)
    best, total = max(earnings.values()), sum(other)
    shortfalls = [best - earnings[action] for action in played]
    gain = sum(map(mul, shortfalls, (own[action] for action in played))) / sum(own)
    return _Standing(
        payoffs.sign * (best - gain) / total,
        gain / total,
        max(shortfalls) / total,
        sum(shortfalls) / total,
    )
