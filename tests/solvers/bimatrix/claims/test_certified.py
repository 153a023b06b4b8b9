"""`certified`, ε and `target` against their definitions."""

import random
from fractions import Fraction

import numpy as np
import pytest

from solvers import Game, solve, solve_many
from solvers.bimatrix.algorithms.registry import ALGORITHMS
from tests.support import oracle
from tests.support.edges import edge_games
from tests.support.games import build

KINDS = {"lp": "constant sum", "max-entropy": "constant sum", "symmetric": "symmetric"}
NASH_MODES = [
    (name, mode)
    for name, algorithm in ALGORITHMS.items()
    for mode in algorithm.arithmetic
    if algorithm.finds_nash and (mode != "interval" or name == "auto")
]


def check_epsilon(game, best):
    truth = oracle.measures(game, *oracle.strategies(best))["epsilon"]
    assert abs(Fraction(best["epsilon"]) - truth) <= 1e-13
    return truth


@pytest.mark.parametrize(("algorithm", "arithmetic"), NASH_MODES)
def test_every_figure_and_certificate_is_true(algorithm, arithmetic):
    proves = ALGORITHMS[algorithm].complete and arithmetic != "float"
    for seed, game in edge_games(6, 150, KINDS.get(algorithm, "any")):
        limits = {"deadline_s": 600, "max_steps": None if proves else 200}
        job = solve(build(game), algorithm, arithmetic=arithmetic, seed=seed, **limits).to_dict()
        oracle.check_profile(game, job["best"])
        check_epsilon(game, job["best"])
        assert job["best"]["certified"] or not proves, seed


def test_a_stack_is_proved_truly():
    games = [game for _, game in edge_games(300, 5000, largest=6)]
    for game, result in zip(games, solve_many(games, deadline_s=600), strict=True):
        oracle.check_certified(game, result.to_dict())


@pytest.mark.parametrize("arithmetic", ["auto", "float", "exact"])
def test_a_target_that_is_reached_is_reached(arithmetic):
    reached = 0
    for seed, game in edge_games(100, 2000, largest=6):
        target = 10.0 ** -random.Random(seed).choice([0.5, 1, 2, 9, 13, 16, 18, 200])
        limits = {"target_epsilon": target, "max_steps": 200}
        job = solve(build(game), "ip-lh", arithmetic=arithmetic, **limits).to_dict()
        if job["stop_reason"] == "target":
            reached += 1
            assert check_epsilon(game, job["best"]) <= oracle.fraction(target), seed
    assert reached > 5


@pytest.mark.parametrize("offset", [0, 30, 1e3, 1e5, 1e7, 1e13])
def test_epsilon_keeps_its_digits_in_a_large_game_with_an_offset(offset):
    a, b = offset + np.random.default_rng(0).random((2, 2500, 41))
    best = solve(Game(a, b), "lh", arithmetic="float", max_steps=0).best
    game = {"A": a.tolist(), "B": b.tolist()}
    check_epsilon(game, best.to_dict())


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_payoffs_past_the_range_of_floats(algorithm):
    a = [["-1e400", "4e400"], [0, "2e400"]]
    game = Game(a, symmetric=algorithm == "symmetric")
    results = solve_many([game], algorithm=algorithm)
    answer = results[0].correlated or results[0].stackelberg or results[0].best
    assert results[0].ratings.row == [-(10**400), 0] if algorithm == "ratings" else answer.certified
    assert "2×2 game" in results[0]._repr_html_()
    if algorithm == "symmetric":
        assert answer.payoffs == (4 * 10**400 // 6,) * 2
        assert results.payoffs.tolist() == [[np.inf, np.inf]]
