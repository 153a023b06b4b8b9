"""What `certified` means. Every faster way to a proof is tested against this one.

A strategy is a list of integer weights, in proportion to its probabilities.
"""

from collections.abc import Mapping
from itertools import compress, count

import numpy as np
from gmpy2 import mpq, mpz

from solvers.bimatrix.game import Game, players
from solvers.core.payoffs import Payoffs
from solvers.core.rationals import Weights


def is_equilibrium(game: Game, x: Weights, y: Weights) -> bool:
    row, column = players(game)
    return (
        is_strategy(x)
        and is_strategy(y)
        and plays_only_best(x, expected_payoffs(row, y))
        and plays_only_best(y, expected_payoffs(column, x))
    )


def is_strategy(weights: Weights) -> bool:
    return min(weights) >= 0 and any(weights)


def plays_only_best(own: Weights, expected: Mapping[int, mpz | mpq]) -> bool:
    best = max(expected.values())
    return all(expected[action] == best for action in played(own))


def expected_payoffs(payoffs: Payoffs, other: Weights) -> dict[int, mpz]:
    """Each action's payoff, times the other's total weight and the payoffs' denominator."""
    weights = np.fromiter(filter(None, other), object)
    return dict(enumerate(weights.dot(payoffs.integer_array.take(played(other), 0)).tolist()))


def played(weights: Weights) -> list[int]:
    return [*compress(count(), weights)]
