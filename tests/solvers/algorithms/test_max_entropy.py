import json

import numpy as np
import pytest
from hypothesis import given, settings

from solvers import Game, InvalidInput, solve
from tests.support import concepts, oracle
from tests.support.games import CORPUS, build, degenerate_games, needs_corpus

ROCK_PAPER_SCISSORS = np.array([[0, -1, 1], [1, 0, -1], [-1, 1, 0]])


def rate(game):
    job = solve(build(game), "max-entropy", deadline_s=600).to_dict()
    oracle.check_certified(game, job)
    (a, b), best = concepts.floats(game), job["best"]
    assert job["optimal"]
    assert job["ratings"]["row"] == pytest.approx(a @ best["y"], abs=1e-9)
    assert job["ratings"]["column"] == pytest.approx(best["x"] @ b, abs=1e-9)
    return job


def test_clones_share_their_weight_and_move_no_rating():
    actions = [0, 1, 2, 2, 2]
    job = rate({"A": ROCK_PAPER_SCISSORS[np.ix_(actions, actions)].tolist()})
    assert job["best"]["x"] == pytest.approx([1 / 3, 1 / 3, 1 / 9, 1 / 9, 1 / 9], abs=1e-6)
    assert job["ratings"]["row"] == [0] * 5


@settings(max_examples=30)
@given(degenerate_games(6))
def test_no_optimal_strategy_has_more_entropy(game):
    game = {"A": game["A"]}
    best = rate(game)["best"]
    extremes = solve(build(game), "enumerate", arithmetic="exact").equilibria
    concepts.check_greatest_entropy(best["x"], [one.x for one in extremes])
    concepts.check_greatest_entropy(best["y"], [one.y for one in extremes])


@pytest.mark.parametrize("digits", [2, 3, 17])
def test_win_rates_that_sum_to_one_but_for_rounding(digits):
    for seed in range(5):
        skill = np.random.default_rng(seed).normal(size=(12, 12))
        rates = 1 / (1 + np.exp(skill.T - skill))
        rate({"A": rates.round(digits).tolist(), "B": (rates.T + 1e-3 / 3).round(digits).tolist()})


def test_a_game_that_is_not_constant_sum_is_refused():
    with pytest.raises(InvalidInput, match=r"constant-sum.*row 1 column 2"):
        solve(Game([[3, 0], [5, 1]], symmetric=True), "max-entropy")


@needs_corpus
@pytest.mark.parametrize("name", ["rrps_bot_table.txt", "pokemon_dual_171.csv"])
def test_real_tables_are_rated(name):
    job = rate(json.loads(Game.read(CORPUS / "real" / name).to_json()))
    assert max(job["ratings"]["row"]) == job["best"]["payoffs"][0]
