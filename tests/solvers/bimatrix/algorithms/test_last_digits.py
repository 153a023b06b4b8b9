from fractions import Fraction

import numpy as np
import pytest

from solvers import Game, solve, verify
from solvers.bimatrix.algorithms.auto.last_digits import last_digits
from tests.support import oracle
from tests.support.models import cyclic_ratings, noisy_repeats, similarities


def digits_of(a, b):
    game = Game(a, b)
    return last_digits(game, solve(game, arithmetic="float", deadline_s=600).best)


@pytest.mark.parametrize("model", [cyclic_ratings, similarities, noisy_repeats])
def test_a_hard_game_in_the_last_digits_is_proved(model):
    a, b = model(220, np.random.default_rng(1))
    result = solve(Game(a, b), deadline_s=600)
    assert result.best.found_by == "last-digits"
    oracle.check_certified({"A": a.tolist(), "B": b.tolist()}, result.to_dict())


def test_the_noise_is_that_of_the_decimals_as_posted():
    copies = np.kron([[1, -1], [-1, 1]], np.ones((3, 3), int))
    noise = np.random.default_rng(0).integers(-99, 99, (2, 6, 6))
    a, b = copies * np.array([[[1]], [[-1]]]) + noise * Fraction(1, 10**19)
    found = digits_of(a.tolist(), b.tolist())
    # Two copies of an action differ by their noise alone, against two copies of a reply.
    for seen, planted in zip((found.row_noise, found.column_noise), noise, strict=True):
        seen, planted = (np.diff(np.diff(m[:3, :3]), axis=0) for m in (seen, planted))
        assert seen / seen[0, 0] == pytest.approx(planted / planted[0, 0], abs=1e-3)


def test_a_game_whose_equilibrium_leaves_nothing_open_has_no_such_game():
    a = np.random.default_rng(0).normal(size=(30, 30))
    assert digits_of(a, -a) is None


def test_nor_has_one_whose_players_differ_in_structure():
    a, other = (similarities(60, np.random.default_rng(seed))[0] for seed in (0, 1))
    game = Game(a - a.mean(axis=1, keepdims=True), other - other.mean(axis=0))
    uniform = solve(game, max_steps=0).best
    assert uniform.epsilon < 1e-12
    assert last_digits(game, uniform) is None


@pytest.mark.filterwarnings("error")
def test_tied_actions_that_earn_next_to_nothing_raise_no_warning():
    a = np.random.default_rng(0).integers(0, 9, (4, 5)) * 1e-320
    a[:, 4] = 1
    game = Game(a, [[1, 1, 1, 1, 0]] * 4)
    found = last_digits(game, verify(game, [0.25] * 4, [0.25] * 4 + [0]))
    assert np.isfinite(found.row_noise).all()
