"""Kernels that run as Python, beside the same ones compiled."""

import contextlib
from fractions import Fraction
from functools import partial

import numpy as np
import pytest

from solvers import analyse, solve, solve_many
from solvers.bimatrix.algorithms.registry import ALGORITHMS
from solvers.kernels import simd
from solvers.kernels.compiling.units import UNITS
from tests.support import oracle
from tests.support.caches import Cache
from tests.support.edges import edge_games
from tests.support.effort import cases
from tests.support.games import build, covariant, low_rank, suited


@contextlib.contextmanager
def calls_replaced(replacement):
    compiled = {unit: list(unit.calls) for unit in UNITS.values()}
    for unit, calls in compiled.items():
        unit.calls[:] = [partial(replacement, unit, at, call) for at, call in enumerate(calls)]
    try:
        yield
    finally:
        for unit, calls in compiled.items():
            unit.calls[:] = calls


def as_python():
    return calls_replaced(lambda unit, at, _, *arguments: unit.call_as_python(at, *arguments))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_each_algorithm_gives_the_same_proof_either_way(algorithm):
    is_complete = ALGORITHMS[algorithm].complete
    for seed in range(cases(1, 12)):
        game = suited(algorithm, covariant(6 + seed % 3, seed))
        fields = {"seed": seed, "deadline_s": 600, "max_steps": None if is_complete else 300}
        compiled = solve(build(game), algorithm, **fields)
        with as_python():
            plain = solve(build(game), algorithm, **fields)
        for name in ("stop_reason", "correlated", "stackelberg", "ratings", "complete"):
            assert getattr(plain, name) == getattr(compiled, name), seed
        assert (plain.best and plain.best.exact) == (compiled.best and compiled.best.exact), seed


@pytest.mark.parametrize("algorithm", ["auto", "lh", "lemke", "anneal", "split", "pns", "ls-pns"])
def test_the_same_steps_lead_to_the_same_floats(algorithm):
    game = covariant(70 if algorithm == "auto" else 30, seed=1)
    fields = {"arithmetic": "float", "max_steps": 25, "deadline_s": 600}
    compiled = solve(build(game), algorithm, **fields)
    with as_python():
        plain = solve(build(game), algorithm, **fields)
    assert plain.steps == compiled.steps
    assert plain.best.x + plain.best.y == pytest.approx(compiled.best.x + compiled.best.y, abs=1e-4)
    oracle.check_profile(game, plain.to_dict()["best"])


def test_games_at_the_edges_are_proved_as_python():
    games = [game for _, game in edge_games(20, 1000, largest=6)] + [low_rank(22)]
    with as_python():
        results = list(solve_many(games, deadline_s=600))
        assert analyse(build(covariant(8, seed=0)), deadline_s=600).complete
    for game, result in zip(games, results, strict=True):
        oracle.check_certified(game, result.to_dict())


def test_a_products_error_is_exact():
    a, b = np.random.default_rng(0).normal(size=(2, 200)) * 10.0 ** np.arange(-100, 100)
    for one, other, error in zip(a, b, simd.product_error(a, b, a * b), strict=True):
        assert Fraction(one) * Fraction(other) - Fraction(one * other) == Fraction(error)


def test_a_deadline_cuts_into_a_kernel(hard):
    game, looks = build(hard), iter(range(10**9))
    with as_python():
        result = solve(game, "lh", cancelled=lambda: next(looks) > 50)
    assert (result.stop_reason, result.steps < 50) == ("cancelled", True)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_large_game_waits_for_all_the_kernels_that_it_calls(algorithm):
    used, game = set(), build(suited(algorithm, covariant(70, seed=1)))
    with calls_replaced(lambda unit, _, call, *arguments: used.add(unit.name) or call(*arguments)):
        solve(
            game,
            algorithm,
            max_steps=20 if algorithm in ("mip-nash", "ls-v") else 1500,
            deadline_s=1,
        )
    assert used <= ALGORITHMS[algorithm].kernels


def test_numbas_own_switch_turns_the_compiler_off(tmp_path):
    script = (
        "from anynash import *; from solvers.kernels.compiling.units import LOADED;"
        "print(solve(generators.covariant(70, 1, -0.2)).best.certified, LOADED)"
    )
    with Cache(tmp_path, without=(), background=True) as cache:
        assert cache.run(script, NUMBA_DISABLE_JIT="1") == ("True set()", "")
