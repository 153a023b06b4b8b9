import numpy as np
import pytest

from solvers import Game, InvalidInput, solve
from tests.support import oracle
from tests.support.games import build, covariant


def win_lose(size):
    draws = np.random.default_rng(1).random((size, size))
    return {"A": (draws < 0.3).astype(int).tolist(), "B": (draws > 0.7).astype(int).tolist()}


def cut(game, rows, columns):
    return {name: np.array(matrix)[np.ix_(rows, columns)].tolist() for name, matrix in game.items()}


HARD = covariant(160, seed=3)
GAMES = {
    "square": HARD,
    "wide": cut(HARD, range(70), range(160)),
    "tall": cut(HARD, range(160), range(70)),
    "with repeated actions": cut(HARD, [*range(80), *range(30)], [*range(80), *range(50)]),
    "of wins and losses": win_lose(120),
}


@pytest.mark.parametrize("name", GAMES)
def test_hard_games_are_certified(name):
    result = solve(build(GAMES[name]), "split", max_steps=200_000)
    oracle.check_certified(GAMES[name], result.to_dict())
    assert result.best.found_by == "split"


def test_a_seed_repeats_and_seeds_and_options_differ():
    def best(**fields):
        return solve(build(HARD), "split", max_steps=150, **fields).best

    others = best(seed=1), best(options={"scale": 2.0}), best(options={"cooling": 50})
    assert best() == best() not in others


def test_its_set_up_can_be_stopped(hard):
    asked = []
    result = solve(build(hard), "split", cancelled=lambda: asked.append(1) or len(asked) > 3)
    assert (result.stop_reason, result.steps) == ("cancelled", 0)


def test_a_game_too_wide_to_project_is_refused():
    with pytest.raises(InvalidInput, match="5001 actions; split takes at most 5000"):
        solve(Game(np.zeros((1, 5001))), "split")
