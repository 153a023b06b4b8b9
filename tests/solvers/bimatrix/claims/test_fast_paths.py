"""The checker against the definition, and each fast path against the checker."""

import random
from fractions import Fraction

import numpy as np
import pytest
from gmpy2 import mpz

from solvers import solve, verify
from solvers.bimatrix import checker
from solvers.bimatrix.candidate import Basis
from solvers.bimatrix.game import players
from solvers.bimatrix.proof.exact_measures import measure_exactly
from solvers.bimatrix.proof.small import prove_small
from solvers.core.exact_profile import weights_of
from solvers.core.literals import clear_denominators
from tests.support import by_definition, oracle
from tests.support.edges import edge_games, is_equilibrium
from tests.support.games import build


def profiles_to_doubt(game, rng):
    """Its equilibria, those of the game rounded to fewer digits, and pairs from different ones."""
    rough = {k: [[f"{float(Fraction(v)):.3e}" for v in row] for row in m] for k, m in game.items()}
    pairs = by_definition.extreme_equilibria(game) + by_definition.extreme_equilibria(rough)
    return [*pairs, *((rng.choice(pairs)[0], rng.choice(pairs)[1]) for _ in range(3))]


def as_weights(mix):
    return [*map(mpz, clear_denominators(mix)[0])]


def test_the_checker_and_the_screen_of_larger_games_are_the_definition():
    verdicts = []
    for seed, game in edge_games(30, 1500):
        plain, screened = build(game), build(game)
        for payoffs in players(screened):
            payoffs.is_tiny = False
        for x, y in profiles_to_doubt(game, random.Random(seed)):
            weights, truth = (as_weights(x), as_weights(y)), is_equilibrium(game, x, y)
            assert checker.is_equilibrium(plain, *weights) == truth, seed
            assert verify(plain, x, y).certified == truth, seed
            measured = measure_exactly(screened, *weights, "caller")
            assert measured == verify(plain, x, y), seed
            oracle.check_profile(game, measured.to_dict())
            verdicts.append(truth)
    assert 0.1 < np.mean(verdicts) < 0.9


def compiled_proof(game, x, y):
    rows, columns = (np.flatnonzero(mix).tolist() for mix in (x, y))
    bases = Basis(rows, columns), Basis(columns, rows)
    return prove_small(game, np.array(x, float), np.array(y, float), bases, "test")


def test_the_compiled_proof_says_proved_only_where_the_checker_does():
    verdicts = []
    for seed, game in edge_games(60, 1500):
        floats = {name: [[float(Fraction(v)) for v in row] for row in game[name]] for name in "AB"}
        for x, y in profiles_to_doubt(floats, random.Random(seed)):
            if proved := compiled_proof(build(floats), x, y):
                assert checker.is_equilibrium(build(floats), *weights_of(proved.exact)), seed
                oracle.check_profile(floats, proved.to_dict())
            verdicts.append(bool(proved))
    assert 0.1 < np.mean(verdicts) < 0.9


def with_vanishing_rows(links, step):
    """The column player is indifferent only if the last two rows are rarer than the others by
    `step` to the power of `links`. Its last action then earns more, by their help."""
    size = links + 4
    b = np.zeros((size, size + 1))
    b[[0, 1], 1], b[[0, 2], 2] = (-1, 1), (-2, 1)
    for j in range(3, size - 1):
        b[[0, j], j] = -(j < size - 2), 1
        b[[1, j - 1], j] = step, -step
    b[[-2, -1], size - 1] = -step, 1
    b[[0, -2, -1], size] = -1e-100, 1e300, -1e300
    return {"A": np.eye(size, size + 1).tolist(), "B": b.tolist()}


@pytest.mark.parametrize(("links", "step"), [(9, 1e-39), (8, 1e-39), (11, 1e-30), (10, 1e-31)])
def test_a_probability_that_underflows_still_counts(links, step):
    game, size = with_vanishing_rows(links, step), links + 4
    x, y = [1 / (size - 2)] * (size - 2) + [1e-30, 2e-30], [1 / size] * size + [0.0]
    assert compiled_proof(build(game), x, y) is None
    oracle.check_certified(game, solve(build(game), options={"prior": {"x": x, "y": y}}).to_dict())
