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


@pytest.mark.parametrize("arithmetic", ["auto", "exact"])
def test_one_players_payoffs_may_be_in_other_units(arithmetic):
    assert check({"A": [[0, 3], [1, 2]], "B": [[0, 2], [6, 4]]}, arithmetic) == ["1/2", "1/2"]


@pytest.mark.parametrize("arithmetic", ["auto", "exact"])
def test_a_game_symmetric_but_for_rounding_gets_the_equilibrium_next_to_it(arithmetic):
    game = Game([[0, 0.1 + 0.2], [0.1, 0.2]], [[0, 0.1], [0.3, 0.2]])
    result = solve(game, "symmetric", arithmetic=arithmetic)
    assert result.best.certified
    assert result.best.x + result.best.y == pytest.approx([0.5] * 4, abs=1e-15)
    assert "differ by less than 1e-9" in result.notes[0]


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
