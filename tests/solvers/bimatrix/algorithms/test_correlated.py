from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers import Game, solve
from tests.support import concepts
from tests.support.games import build, covariant, degenerate_games, low_rank

CHICKEN = {"A": [[6, 2], [7, 0]], "B": [[6, 7], [2, 0]]}
WEIGHTS = {"welfare": (1, 1), "row_payoff": (1, 0), "column_payoff": (0, 1)}


def correlate(game, **options):
    job = solve(build(game), "correlated", options=options, deadline_s=600).to_dict()
    assert (job["stop_reason"], job["best"]) == ("equilibrium", None)
    assert job["correlated"]["optimal"]
    concepts.check_correlated(game, job["correlated"], options.get("coarse", False))
    return job["correlated"]


def test_a_signal_does_better_than_any_nash_equilibrium_of_chicken():
    assert correlate(CHICKEN)["cells"] == [[0, 0, "1/2"], [0, 1, "1/4"], [1, 0, "1/4"]]


@settings(max_examples=30)
@given(degenerate_games(), st.booleans(), st.sampled_from(sorted(WEIGHTS)))
def test_it_is_as_good_as_the_whole_program(game, coarse, objective):
    payoffs = correlate(game, coarse=coarse, objective=objective)["payoffs"]
    best = concepts.best_correlated_value(*concepts.floats(game), coarse, WEIGHTS[objective])
    assert np.dot(payoffs, WEIGHTS[objective]) == pytest.approx(best, abs=1e-7)


@pytest.mark.parametrize("coarse", [False, True])
def test_opposed_payoffs(coarse):
    game = covariant(12, seed=1)
    best = concepts.best_correlated_value(*concepts.floats(game), coarse)
    assert sum(correlate(game, coarse=coarse)["payoffs"]) == pytest.approx(best, abs=1e-7)


def test_probabilities_far_below_any_float_tolerance_are_found():
    """The best cell is all but an equilibrium, and a trace of others makes it one."""
    rng = np.random.default_rng(3)
    a, b = rng.random((2, 25, 25)).round(3)
    a[0, 0], b[0, 0], a[1, 0], b[1, 0] = 2, 2, 2 + 1e-13, -5
    cells = correlate({"A": a.tolist(), "B": b.tolist()})["cells"]
    assert 0 < min(Fraction(p) for *_, p in cells) < 1e-12


def test_costs_are_made_least():
    costs = Game(*(-np.array(CHICKEN[name]) for name in "AB"), minimize=True)
    assert solve(costs, "correlated").correlated.payoffs == (-5.25, -5.25)


def test_an_answer_cut_short_is_true_but_not_called_best():
    game = covariant(30, seed=1)
    answer = solve(build(game), "correlated", max_steps=200).to_dict()["correlated"]
    concepts.check_correlated(game, answer)
    assert not answer["optimal"]


def test_a_constant_sum_game_that_turns_on_its_last_digits():
    assert (
        correlate(low_rank(20))["exact_payoffs"]
        == solve(build(low_rank(20))).best.exact.to_dict()["payoffs"]
    )


def test_a_gain_far_below_any_float_tolerance_is_taken():
    game = {"A": [[1, 0], [0, "1.0000000000000000000000001"]], "B": [[1, 0], [0, 1]]}
    assert correlate(game)["cells"] == [[1, 1, "1"]]
    assert correlate({name: [row[::-1] for row in game[name][::-1]] for name in "AB"})["cells"] == [
        [0, 0, "1"]
    ]
