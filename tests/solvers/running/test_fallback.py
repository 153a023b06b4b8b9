"""Climbing from floats to finer numbers, and saying why when there is still no proof."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from solvers import Game, solve
from solvers.bimatrix.game import players
from solvers.bimatrix.pivoting.fine_payoffs import write_fine_payoffs
from solvers.running.driver import Run
from solvers.running.request import Request
from tests.support import oracle
from tests.support.games import build, covariant, low_rank


@pytest.mark.parametrize("algorithm", ["auto", "lh", "lemke", "rrl", "anneal", "split"])
def test_a_game_that_turns_on_its_last_digits_is_certified(algorithm):
    game = low_rank(70)
    assert not solve(build(game), algorithm, arithmetic="float", max_steps=20_000).best.certified
    result = solve(build(game), algorithm, max_steps=100_000)
    oracle.check_certified(game, result.to_dict())
    assert result.notes == []


@pytest.mark.parametrize(
    "matrix",
    [
        np.random.default_rng(0).normal(size=(5, 7)).tolist(),
        [[0.1, "1/3", -7e-9], [2, "1e-30", 0.30000000000000004]],
        [[1e9 + 0.1, 1e9 + 0.7], [1e9, 1e9 + 0.3]],
        [[1e-320, 0], [3e-310, -1e-315]],
    ],
)
def test_double_doubles_hold_what_a_payoff_means(matrix):
    meant = np.array([[Fraction(str(entry)) for entry in row] for row in matrix])
    high, low = np.zeros((2, *meant.shape))
    write_fine_payoffs(players(Game(matrix)).row, 1, high, low)
    held = np.vectorize(Fraction)(high) + np.vectorize(Fraction)(low)
    assert np.abs(held - 1 - (meant - meant.min()) / np.ptp(meant)).max() < 1e-27


def stopped_at_rounding_level(game, algorithm, **fields):
    seen = []
    return solve(
        build(game),
        algorithm,
        on_progress=seen.append,
        cancelled=lambda: bool(seen) and seen[-1].epsilon < 1e-12,
        **fields,
    )


def test_a_job_that_ends_during_its_proof_says_so():
    result = stopped_at_rounding_level({"A": covariant(200, seed=2)["A"]}, "lh")
    assert not result.best.certified
    assert "being proved" in result.notes[0]


def test_a_job_that_ends_among_the_last_digits_says_so():
    game = build(low_rank(70))
    ends_at = solve(game, "lh", arithmetic="float").steps
    assert "last digits" in solve(game, "lh", max_steps=ends_at + 1).notes[0]
    assert game.notes == []


@pytest.mark.parametrize(
    "fields", [{"arithmetic": "float"}, {"target_epsilon": 1e-9}, {"max_steps": 3}]
)
def test_no_such_note_where_no_proof_was_due(fields):
    assert solve(build(low_rank(70)), "lh", **fields).notes == []


@pytest.mark.parametrize(
    ("entry", "is_long"),
    [
        (7, False),
        (1e-30, False),
        (1e30, False),
        ("1/3", False),
        (0.1 + 0.2, True),
        ("1e400", False),
    ],
)
def test_only_long_payoffs_are_blamed_for_a_missing_proof(entry, is_long):
    game = Game([[entry, 0], [0, 1]])
    run = Run(game, Request(algorithm="lh", max_steps=0))
    run.work()
    run.best = replace(solve(game).best, certified=False)
    run._search.floats_failed = True  # noqa: SLF001
    assert ("digits" in run.note()) == ("round the payoffs" in run.note()) == is_long
