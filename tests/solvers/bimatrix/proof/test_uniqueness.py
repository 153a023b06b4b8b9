"""Each condition for calling an equilibrium the only one, on a case that only it rejects."""

from fractions import Fraction

import numpy as np
import pytest
from gmpy2 import mpz

from solvers.bimatrix.game import players
from solvers.bimatrix.proof import uniqueness
from solvers.bimatrix.proof.certificate import is_isolated
from solvers.bimatrix.proof.uniqueness import is_clearly_unique
from tests.support.by_definition import extreme_equilibria
from tests.support.edges import is_equilibrium, transposed
from tests.support.games import build

PENNIES = [[1, -1], [-1, 1]]


def opposed(a, factor=1):
    return {
        name: [[str(times * Fraction(entry)) for entry in row] for row in a]
        for name, times in (("A", 1), ("B", -factor))
    }


def says(test, game, x, y):
    assert is_equilibrium(game, *([Fraction(w, sum(mix)) for w in mix] for mix in (x, y)))
    return test(build(game), [*map(mpz, x)], [*map(mpz, y)])


@pytest.mark.parametrize("test", [is_clearly_unique, is_isolated])
def test_pennies_have_one_equilibrium(test):
    assert says(test, opposed(PENNIES), [1, 1], [1, 1])


SEVERAL = {
    "supports of two sizes": ([[1, -1], [-1, 1], [0, 0]], [1, 1, 1], [1, 1]),
    "an unplayed action ties": ([[1, -1], [-1, 1], [0, 0]], [1, 1, 0], [1, 1]),
    "the equations are singular": ([[1, 1, 2], [1, 1, 2], [0, 0, 2]], [1, 1, 0], [1, 1, 0]),
}


@pytest.mark.parametrize("test", [is_clearly_unique, is_isolated])
@pytest.mark.parametrize("is_turned", [False, True])
@pytest.mark.parametrize("case", SEVERAL)
def test_one_of_a_continuum_is_not_unique(case, is_turned, test):
    a, x, y = SEVERAL[case]
    game = opposed(a)
    if is_turned:
        game, x, y = {"A": transposed(game["B"]), "B": transposed(game["A"])}, y, x
    assert len(extreme_equilibria(game)) > 1
    assert not says(test, game, x, y)


def test_the_sum_must_be_nearly_constant():
    game = {"A": PENNIES, "B": PENNIES}
    assert len(extreme_equilibria(game)) == 3
    assert not says(is_clearly_unique, game, [1, 1], [1, 1])


def test_a_player_with_nothing_at_stake_has_many_equilibria():
    game = opposed(PENNIES, factor=0)
    assert len(extreme_equilibria(game)) > 1
    assert not says(is_clearly_unique, game, [1, 1], [1, 1])


def test_a_tie_that_rounding_breaks_is_still_a_tie():
    for step in range(1, 20):
        tilt = Fraction(step, 23)
        game = opposed([[2, -1], [-2, 1], [2 * tilt, -tilt]])
        assert len(extreme_equilibria(game)) > 1
        assert not says(is_clearly_unique, game, [1, 1, 0], [1, 2])


def test_the_inverse_is_not_trusted(monkeypatch):
    monkeypatch.setattr(np.linalg, "inv", np.zeros_like)
    a, x, y = SEVERAL["the equations are singular"]
    assert not says(is_clearly_unique, opposed(a), x, y)


def test_a_sum_that_is_constant_in_floats_may_still_vary():
    """An action this rare would let a deviation below rounding move the equilibrium."""
    rare = 10**25
    game = opposed([[1, 0], [0, Fraction(1, rare)]])
    assert not says(is_clearly_unique, game, [1, rare], [1, rare])


def test_a_large_support_is_left_alone(monkeypatch):
    monkeypatch.setattr(uniqueness, "_MOST_PLAYED", 1)
    assert not says(is_clearly_unique, opposed(PENNIES), [1, 1], [1, 1])


def test_a_deviation_as_large_as_an_unplayed_actions_shortfall_allows_more_equilibria():
    a, b = ([["1e-9", 0, sign], [0, "1e-9", sign], [-sign, -sign, 0]] for sign in (1, -1))
    assert len(extreme_equilibria({"A": a, "B": b})) == 3
    assert not says(is_clearly_unique, {"A": a, "B": b}, [1, 0, 0], [1, 0, 0])


def test_a_range_of_zero_is_not_divided_by():
    with np.errstate(all="raise"):
        assert not says(is_clearly_unique, opposed([[1]]), [1], [1])


def test_rounding_neither_opens_a_gap_nor_makes_equations_regular():
    for step in range(1, 23):
        tilt = Fraction(step, 23)
        tied = players(build(opposed([[2, -1], [-2, 1], [2 * tilt, -tilt]]))).row
        assert uniqueness._least_gap(tied, [0, 1], np.array([1 / 3, 2 / 3])) <= 0  # noqa: SLF001
        parallel = players(build(opposed([[0, 1], [tilt, 1 + tilt]]))).row
        assert uniqueness._reach(parallel, [0, 1], [0, 1], 0.5, 1) == np.inf  # noqa: SLF001


@pytest.mark.parametrize("idle", "AB")
def test_a_strategy_that_the_other_player_does_not_pin_is_not_isolated(idle):
    game, even, tilted = opposed(PENNIES), [Fraction(1, 2)] * 2, [Fraction(1, 3), Fraction(2, 3)]
    game[idle] = [[0, 0], [0, 0]]
    assert is_equilibrium(game, *((even, tilted) if idle == "A" else (tilted, even)))
    assert not says(is_isolated, game, [1, 1], [1, 1])
