from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers import Game, InvalidInput, solve, verify
from solvers.bimatrix.candidate import Basis
from solvers.bimatrix.proof.certificate import certify
from tests.support import oracle
from tests.support.games import SMALL, build, covariant, degenerate_games


def test_a_wrong_basis_is_not_certified():
    assert not certify(build(SMALL), Basis([0], [1]), Basis([1], [1]), "test").certified


def test_a_gain_too_small_for_floats_is_still_a_gain():
    profile = verify(Game([[0], ["1e-400"], [-1]]), [1, 0, 0], [1])
    assert not profile.certified
    assert profile.epsilon > 0


def test_a_large_support_is_certified():
    game = {"A": covariant(220, seed=6)["A"]}
    oracle.check_certified(game, solve(build(game), "lh").to_dict())


@given(degenerate_games(), st.randoms(use_true_random=False))
def test_verify_agrees_with_the_oracle(game, draw):
    def strategy(size):
        weights = [draw.randint(0, 2) for _ in range(size)]
        weights[draw.randrange(size)] += 1
        return [Fraction(weight, sum(weights)) for weight in weights]

    x, y = strategy(len(game["A"])), strategy(len(game["A"][0]))
    profile = verify(build(game), x, y)
    oracle.check_profile(game, profile.to_dict())
    assert profile.certified == (oracle.measures(game, x, y)["epsilon"] == 0)


def test_rounded_probabilities_are_measured_but_not_certified():
    cycle = Game([[0, 1, -1], [-1, 0, 1], [1, -1, 0]])
    profile = verify(cycle, [1 / 3] * 3, ["1/3"] * 3)
    assert (profile.epsilon, profile.certified) == (0, False)


@pytest.mark.parametrize(
    ("x", "message"),
    [([1], "x has 1 entry"), ([2, -1], "x entry 2 is negative"), ([0.5, 0.4], "x sums to 0.9")],
)
def test_bad_strategies_are_named(x, message):
    with pytest.raises(InvalidInput, match=message):
        verify(build(SMALL), x, [1, 0])
