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


def test_a_sum_that_is_only_nearly_constant_may_have_several_sets_of_equilibria():
    a = [[0.5, 0.51, 0.9], [0.51, 0.5, 0.9], [0.1, 0.1, 0.5]]
    for game in (Game(a, symmetric=True), Game(a, np.transpose(a) + 1)):
        result = solve(game, "max-entropy")
        assert (result.best.x, result.best.y, result.optimal) == (
            [0.5, 0.5, 0],
            [0.5, 0.5, 0],
            True,
        )


def test_where_those_cannot_all_be_listed_none_is_called_best():
    skill = np.random.default_rng(0).normal(size=(50, 50))
    rates = 1 / (1 + np.exp(skill.T - skill))
    result = solve(Game((rates + 0.003).round(2), symmetric=True), "max-entropy", deadline_s=600)
    assert (result.best.certified, result.optimal) == (True, False)
    assert result.ratings.row == result.ratings.column
    assert "not proved of all" in result.notes[0]
    assert solve(Game(rates, 1 - rates), "max-entropy", deadline_s=600).optimal


def test_a_huge_loss_takes_no_digits_from_the_other_ratings():
    ratings = solve(Game([[0.7], [0.3], [0.5], [-1e18]]), "max-entropy").ratings
    assert ratings.row == [0.7, 0.3, 0.5, -1e18]


@pytest.mark.parametrize("turned", [np.asarray, np.transpose])
def test_a_face_with_thousands_of_actions(turned):
    stakes = np.random.default_rng(0).integers(1, 10**6, 1250)
    for a in (np.ones((1, 2500)), np.block([[stakes, -stakes], [-stakes, stakes]])):
        result = solve(Game(turned(a)), "max-entropy", max_steps=20_000, deadline_s=600)
        assert result.optimal
        assert max(result.best, key=len) == pytest.approx([1 / 2500] * 2500, abs=1e-9)


def test_a_face_thinner_than_floats_can_see():
    """The first two rows differ by at most a trace of the third, which is otherwise free."""
    a = [[0, 1, -1], [0, -1, 1], [0, "1e-20", 0], [0, -1, 0]]
    assert rate({"A": a})["best"]["x"] == pytest.approx([1 / 3, 1 / 3, 1 / 3, 0], abs=1e-5)


def test_a_game_that_is_not_constant_sum_is_refused():
    with pytest.raises(InvalidInput, match=r"constant-sum.*row 1 column 2"):
        solve(Game([[3, 0], [5, 1]], symmetric=True), "max-entropy")


@needs_corpus
@pytest.mark.parametrize("name", ["rrps_bot_table.txt", "pokemon_dual_171.csv"])
def test_real_tables_are_rated(name):
    job = rate(json.loads(Game.read(CORPUS / "real" / name).to_json()))
    assert max(job["ratings"]["row"]) == job["best"]["payoffs"][0]
