"""The measures of a rational profile, exactly, and the checker's verdict on it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from operator import mul
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq, mpz

from solvers.bimatrix.checker import expected_payoffs, is_strategy, played, plays_only_best
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.proof.short_weights import are_short, short_weighted_payoffs
from solvers.core.exact_profile import ExactProfile
from solvers.core.payoffs import UNIT_ROUNDOFF, Payoffs
from solvers.core.profile import Profile
from solvers.core.rationals import Weights, nonzero_float, reportable, rounded
from solvers.interrupt import check_cancelled, in_blocks
from solvers.kernels.measuring.undominated import is_shown_undominated


class Regrets(NamedTuple):
    """What one player could gain. The scaled gain, the worst and the total are on ε's scale."""

    best_replies: list[int]  # empty unless it plays only those
    payoff: mpq
    gain: float = 0.0
    scaled_gain: mpq = mpq()
    worst_shortfall: mpq = mpq()
    total_shortfall: mpq = mpq()
    shortfalls: Sequence[mpq] = ()  # of each action played, unless all are 0


def measure_exactly(
    game: Game, x: Weights, y: Weights, found_by: str, is_basic: bool = False
) -> Profile:
    """`is_basic` says that each was solved from a regular system, of ties among the other's
    support."""
    if not (is_strategy(x) and is_strategy(y)):
        raise ValueError("a strategy needs non-negative weights, not all zero")
    x_floats, y_floats = rounded(x), rounded(y)
    row = regrets_of(players(game).row, x, y, y_floats)
    column = regrets_of(players(game).column, y, x, x_floats)
    profile = profile_with((x, y), (x_floats, y_floats), row, column, found_by)
    if profile.certified:
        sides = zip(players(game), (x, y), (y_floats, x_floats), (row, column), strict=True)
        vars(profile)["undominated"] = all(
            _is_plainly_undominated(payoffs, played(own), other, regrets.best_replies, is_basic)
            for payoffs, own, other, regrets in sides
        )
    return profile


def profile_with(
    weights: tuple[Weights, Weights],
    floats: tuple[list[float], list[float]],
    row: Regrets,
    column: Regrets,
    found_by: str,
) -> Profile:
    return Profile(
        x=floats[0],
        y=floats[1],
        payoffs=(reportable(row.payoff), reportable(column.payoff)),
        epsilon=nonzero_float(max(row.scaled_gain, column.scaled_gain)),
        epsilon_ws=nonzero_float(max(row.worst_shortfall, column.worst_shortfall)),
        regret=nonzero_float(row.total_shortfall + column.total_shortfall),
        gains=(row.gain, column.gain),
        found_by=found_by,
        certified=bool(row.best_replies and column.best_replies),
        exact=ExactProfile(*weights, (row.payoff, column.payoff)),
    )


def _is_plainly_undominated(
    payoffs: Payoffs, support: list[int], other: list[float], best: list[int], is_basic: bool
) -> bool:
    """The cases that cost next to nothing. If the only ties are the regular ones among the support,
    a small change of the opponent's mix keeps them whatever mistakes it makes."""
    rivals = sorted({*best} - {*support})
    if all(other) or (not rivals and (is_basic or len(support) == 1)):
        return True
    if payoffs.numbers.slots is not None:
        return False
    actions = np.array(support), np.array(rivals, np.int64)
    return bool(is_shown_undominated(payoffs.numbers.floats, np.array(other), *actions))


def best_replies(payoffs: Payoffs, other: Weights) -> list[int]:
    expected = _relevant_payoffs(payoffs, other, rounded(other), [])[0]
    best = max(expected.values())
    return sorted(action for action, value in expected.items() if value == best)


def weighted_payoffs(
    payoffs: Payoffs, actions: Sequence[int], other: Weights
) -> Iterator[tuple[mpz, int]]:
    """Each action's payoff times the total of `other`, as a numerator and a denominator."""
    weights = [*filter(None, other)]
    if are_short(payoffs, weights):
        yield from short_weighted_payoffs(payoffs, actions, played(other), weights)
        return
    for integers, denominator in payoffs.in_integers(actions, played(other)):
        check_cancelled()
        yield sum(map(mul, integers, weights), mpz()), denominator


def regrets_of(payoffs: Payoffs, own: Weights, other: Weights, mix: list[float]) -> Regrets:
    expected, denominator = _relevant_payoffs(payoffs, other, mix, own)
    best, unit = max(expected.values()), denominator * sum(other)
    if plays_only_best(own, expected):
        return Regrets(
            [action for action, value in expected.items() if value == best],
            mpq(payoffs.sign * best, unit),
        )
    shortfalls = [mpq(best - expected[action], unit) for action in played(own)]
    gain = sum(map(mul, shortfalls, filter(None, own))) / sum(own)
    return Regrets(
        [],
        payoffs.sign * (mpq(best, unit) - gain),
        max(reportable(gain), math.ulp(0.0)),
        gain / payoffs.span,
        max(shortfalls) / payoffs.span,
        sum(shortfalls) / payoffs.span,
        shortfalls,
    )


def _relevant_payoffs(
    payoffs: Payoffs, other: Weights, mix: list[float], own: Weights
) -> tuple[Mapping[int, mpz | mpq], int]:
    """The checker's `expected_payoffs`, and their denominator. To save time in a larger game, only
    those of the actions that are played or could be best."""
    if payoffs.is_tiny:
        return expected_payoffs(payoffs, other), payoffs.integers[1]
    actions = list({*played(own), *_possible_best_replies(payoffs, played(other), mix)})
    parts = weighted_payoffs(payoffs, actions, other)
    return {action: mpq(*part) for action, part in zip(actions, parts, strict=True)}, 1


def _possible_best_replies(payoffs: Payoffs, support: list[int], mix: list[float]) -> list[int]:
    """Every action that floats cannot rule out.

    Entries of `scaled` are at most 2 and within `scaling_error` of the truth. Rounding the k
    probabilities and summing k products, in any order, adds at most 2(k + 2) unit roundoffs, which
    also covers any probability that underflows. Two payoffs are compared, and that is doubled.
    """
    expected = np.zeros(payoffs.actions)
    for rows in in_blocks(len(support), payoffs.actions):
        expected += np.take(mix, support[rows]) @ payoffs.scaled[support[rows], : payoffs.actions]
    error = payoffs.scaling_error + 2 * (len(support) + 2) * UNIT_ROUNDOFF
    return np.flatnonzero(expected >= expected.max() - 4 * error).tolist()
