"""What every algorithm in the registry owes its callers."""

import random
import time

import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers import Game, InvalidInput, solve
from solvers.bimatrix.algorithms.registry import ALGORITHMS
from tests.support import oracle
from tests.support.effort import cases
from tests.support.games import (
    SMALL,
    build,
    corpus_files,
    covariant,
    degenerate_games,
    suited,
    true_matrices,
)

MODES = [
    (name, mode)
    for name, algorithm in ALGORITHMS.items()
    for mode in algorithm.arithmetic
    if mode != "interval" or name == "auto"  # it changes only the proof of a large support
]
NASH = [name for name, algorithm in ALGORITHMS.items() if algorithm.finds_nash]
NASH_MODES = [(name, mode) for name, mode in MODES if name in NASH]


def check(game, algorithm, arithmetic="auto", **fields):
    complete = ALGORITHMS[algorithm].complete
    limit = None if complete else 300
    job = solve(build(game), algorithm, arithmetic=arithmetic, max_steps=limit, **fields).to_dict()
    oracle.check_profile(game, job["best"])
    if complete and arithmetic == "float":
        assert job["stop_reason"] == "equilibrium"
        assert job["best"]["epsilon"] < 1e-11
    elif algorithm == "enumerate":
        assert job["complete"]
        assert job["best"]["certified"]
    elif complete:
        oracle.check_certified(game, job)
    return job


@pytest.mark.parametrize(("algorithm", "arithmetic"), NASH_MODES)
@settings(max_examples=cases(8, 40))
@given(game=degenerate_games(), seed=st.integers(0, 99))
def test_small_degenerate_games(algorithm, arithmetic, game, seed):
    check(suited(algorithm, game), algorithm, arithmetic, seed=seed)


@pytest.mark.parametrize("path", corpus_files("tricky", "gambit"))
def test_corpus_games(path):
    game = {name: true_matrices(path)[name] for name in "AB"}
    proving = [mode for mode in NASH_MODES if mode[1] != "float"]
    sample = [("auto", "auto"), *random.Random(path.name).sample(proving, 10)]
    for algorithm, arithmetic in cases(sample, NASH_MODES):
        check(suited(algorithm, game), algorithm, arithmetic)


@pytest.mark.parametrize("algorithm", NASH)
@pytest.mark.parametrize("shape", [(7, 7), (3, 12), (12, 3)])
def test_each_finds_a_generic_equilibrium_by_itself(algorithm, shape):
    whole = covariant(12, seed=7, r=-0.9)
    game = suited(
        algorithm, {k: [row[: shape[1]] for row in v[: shape[0]]] for k, v in whole.items()}
    )
    job = solve(build(game), algorithm).to_dict()
    oracle.check_profile(game, job["best"])
    assert job["best"]["certified"]
    assert algorithm in ("auto", "enumerate", "symmetric", "max-entropy", job["best"]["found_by"])


@pytest.mark.parametrize(("algorithm", "arithmetic"), MODES)
def test_each_stops_when_told_and_leaves_no_process(algorithm, arithmetic, hard):
    game, children = build(suited(algorithm, hard)), psutil.Process().children()
    pauses = iter([0, 0, 0.05])  # the deadline passes while the search is under way
    late = {"deadline_s": 0.05, "cancelled": lambda: bool(time.sleep(next(pauses)))}
    assert solve(game, algorithm, arithmetic=arithmetic, **late).stop_reason == "deadline"
    answers = iter([False, False])
    cancelled = solve(game, algorithm, arithmetic=arithmetic, cancelled=lambda: next(answers, True))
    assert cancelled.status == "cancelled"
    assert psutil.Process().children() == children


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_seed_and_a_step_limit_repeat(algorithm):
    game = build(suited(algorithm, covariant(14 if algorithm == "mip-nash" else 40, seed=8)))
    first, again = (solve(game, algorithm, seed=3, max_steps=10) for _ in range(2))
    assert (first.best, first.steps) == (again.best, again.steps)
    assert first.steps <= 10


@pytest.mark.parametrize("algorithm", [k for k, v in ALGORITHMS.items() if not v.pivots_exactly])
def test_an_arithmetic_that_is_not_offered_is_refused(algorithm):
    with pytest.raises(InvalidInput, match=f"'exact' is not offered by {algorithm}"):
        solve(build(SMALL), algorithm, arithmetic="exact")


def test_lp_refuses_a_game_that_is_not_constant_sum():
    assert solve(Game([[1, 2]], [[9, 8]]), "lp").best.certified
    with pytest.raises(InvalidInput, match="row 1 column 2 differs"):
        solve(Game([[1, 2]], [[-2, -4]]), "lp")
