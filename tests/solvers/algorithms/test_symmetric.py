import numpy as np
import pytest

from solvers import Game, InvalidInput, solve
from tests.support import oracle
from tests.support.games import build


def check(game, arithmetic="auto"):
    job = solve(build(game), "symmetric", arithmetic=arithmetic, deadline_s=600).to_dict()
    oracle.check_certified(game, job)
    assert job["best"]["exact"]["x"] == job["best"]["exact"]["y"]
    return job["best"]["exact"]["x"]


def test_hawk_and_dove_gives_the_mixed_equilibrium():
    assert check({"A": [[-1, 4], [0, 2]], "B": [[-1, 0], [4, 2]]}) == ["2/3", "1/3"]


@pytest.mark.parametrize("arithmetic", ["auto", "exact"])
def test_degenerate_games_and_tables_of_matchups(arithmetic):
    for seed in range(60):
        a = np.random.default_rng(seed).integers(2 + seed % 3, size=(1 + seed % 7,) * 2)
        check({"A": a.tolist(), "B": a.T.tolist()}, arithmetic)
        check({"A": (50 + a - a.T).tolist()}, arithmetic)


def test_a_hard_game():
    a, z = np.random.default_rng(0).normal(size=(2, 120, 120))
    a = (a - a.T + 0.42 * (z + z.T)).round(6)
    check({"A": a.tolist(), "B": a.T.tolist()})


@pytest.mark.parametrize(
    ("game", "message"),
    [
        (Game([[1, 2, 3]]), "square game, and this one is 1×3"),
        (Game([[3, 0], [5, 1]]), "set symmetric=true"),
        (Game([[3, 0], [5, 1]], [[3, 5], [1, 0]]), "A in row 1 column 2 does not match"),
    ],
)
def test_a_game_that_does_not_fit_is_told_why(game, message):
    with pytest.raises(InvalidInput, match=message):
        solve(game, "symmetric")
