"""The profile of a job that found nothing in time, which must not take long itself."""

from fractions import Fraction

import numpy as np
import pytest

from solvers import NPlayerGame, solve, verify
from solvers.n_player.game import tensors_of


def even_play(game):
    return solve(game, cancelled=lambda: True).best


@pytest.mark.parametrize("minimize", [False, True])
@pytest.mark.parametrize("offset", [0, 10**6, 10**17, Fraction(1, 3), 10**400])
def test_even_play_is_measured_rightly(offset, minimize):
    payoffs = np.random.default_rng(0).integers(-9, 9, (4, 2, 3, 1, 4)).astype(object)
    payoffs[1] = 5
    game = NPlayerGame(payoffs + offset, minimize=minimize)
    exact = verify(game, strategies=[[Fraction(1, count)] * count for count in game.shape])
    best = even_play(game)
    for name in ("epsilon", "epsilon_ws", "regret", "gains"):
        assert getattr(best, name) == pytest.approx(getattr(exact, name), abs=1e-12)
    assert [float(Fraction(p) - offset) for p in best.payoffs] == pytest.approx(
        [float(Fraction(p) - offset) for p in exact.payoffs], abs=1e-9
    )


def test_even_play_builds_no_tables():
    game = NPlayerGame(np.random.default_rng(0).random((12, *[2] * 12)))
    assert even_play(game).found_by == "uniform"
    assert "tables" not in vars(tensors_of(game))
