import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers import Game, solve
from tests.support import concepts
from tests.support.games import build, covariant, degenerate_games, low_rank


def commit(game, leader="row"):
    job = solve(build(game), "stackelberg", options={"leader": leader}).to_dict()
    assert (job["stop_reason"], job["best"]) == ("equilibrium", None)
    assert job["stackelberg"]["optimal"]
    concepts.check_commitment(game, job["stackelberg"])
    return job["stackelberg"]


def check_value(game, leader):
    a, b = concepts.floats(game)
    best = concepts.best_commitment_value(*((a, b) if leader == "row" else (b.T, a.T)))
    assert commit(game, leader)["payoffs"][leader != "row"] == pytest.approx(best, abs=1e-7)


def test_a_tie_goes_the_leaders_way():
    answer = commit({"A": [[2, 4], [1, 3]], "B": [[1, 0], [0, 1]]})
    assert (answer["commitment"], answer["response"]) == (["1/2", "1/2"], 1)


@settings(max_examples=30)
@given(degenerate_games(), st.sampled_from(["row", "column"]))
def test_it_is_as_good_as_a_program_for_every_response(game, leader):
    check_value(game, leader)


@pytest.mark.parametrize("leader", ["row", "column"])
def test_opposed_payoffs(leader):
    check_value(covariant(25, seed=2), leader)


@pytest.mark.parametrize(("nudge", "response"), [("1e-30", 0), ("0", 1)])
def test_a_response_that_only_floats_take_for_best_is_not_counted_on(nudge, response):
    game = {"A": [[0, 9], [0, 9]], "B": [[nudge, 0], [1, 0]]}
    assert commit(game)["response"] == response


def test_costs_are_made_least():
    costs = Game(-np.array([[2, 4], [1, 3]]), -np.eye(2), minimize=True)
    assert solve(costs, "stackelberg").stackelberg.payoffs == (-3.5, -0.5)


def test_an_answer_cut_short_is_true_but_not_called_best():
    game = covariant(25, seed=2)
    answer = solve(build(game), "stackelberg", max_steps=3).to_dict()["stackelberg"]
    concepts.check_commitment(game, answer)
    assert not answer["optimal"]


@pytest.mark.parametrize("leader", ["row", "column"])
def test_games_that_turn_on_their_last_digits(leader):
    game = low_rank(12)
    check_value(game, leader)
    check_value(game | {"B": (0.3 - np.array(game["A"])).tolist()}, leader)
