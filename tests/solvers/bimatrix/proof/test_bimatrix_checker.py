"""Each condition of the checker for two players, on a case that only it rejects."""

from fractions import Fraction

import pytest
from gmpy2 import mpz

from solvers.bimatrix import checker
from solvers.bimatrix.game import players
from solvers.bimatrix.proof.exact_measures import measure_exactly
from tests.support.edges import is_equilibrium
from tests.support.games import build


def weights(*mixes):
    return [[*map(mpz, mix)] for mix in mixes]


@pytest.mark.parametrize("order", [1, -1], ids=["x", "y"])
@pytest.mark.parametrize("mix", [(2, -1), (0, 0)])
def test_a_strategy_must_be_a_distribution(mix, order):
    """Nobody could gain in this game."""
    game, pair = build({"A": [[0, 0], [0, 0]]}), weights(mix, (1, 0))[::order]
    assert not checker.is_equilibrium(game, *pair)
    with pytest.raises(ValueError, match="non-negative weights"):
        measure_exactly(game, *pair, "test")


@pytest.mark.parametrize("gainer", "AB")
@pytest.mark.parametrize("better", [0, 1])
def test_each_player_must_play_only_what_is_best(gainer, better):
    game = {"A": [[0, 0], [0, 0]], "B": [[0, 0], [0, 0]]}
    game[gainer][better][better] = "1e-400"
    assert not is_equilibrium(game, *[[Fraction(1, 2)] * 2] * 2)
    pair = weights((1, 1), (1, 1))
    assert not checker.is_equilibrium(build(game), *pair)
    assert not measure_exactly(build(game), *pair, "test").certified


def test_the_screen_of_larger_games_keeps_a_reply_that_only_rounding_makes_worse():
    for step in range(1, 40):
        shift = Fraction(step, 41)
        rows = [[0, 0, 0], [shift, 1 - shift, Fraction(1, 10**30) - 1]]
        game = {"A": [[*map(str, row)] for row in rows], "B": [[0] * 3] * 2}
        assert not is_equilibrium(game, [1, 0], [Fraction(1, 3)] * 3)
        players(screened := build(game)).row.is_tiny = False
        assert not measure_exactly(screened, *weights((1, 0), (1, 1, 1)), "test").certified
