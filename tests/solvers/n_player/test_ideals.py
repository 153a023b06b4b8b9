"""Polynomials that are zero at one root of others, and ones that are only very nearly so."""

import itertools
import math
from fractions import Fraction

import gmpy2
import numpy as np
import pytest
from flint import fmpq, fmpq_mpoly_ctx
from gmpy2 import mpq

import anynash
from anynash import NPlayerGame, solve
from solvers.n_player import zero_bound
from solvers.n_player.checker import Box, holds_equilibrium
from solvers.n_player.game import tensors_of
from solvers.n_player.ideals import natural_point, polynomial_profile, vanish_at_root
from tests.support.effort import cases
from tests.support.games import CORPUS, needs_corpus
from tests.support.n_player import check_n_player

REACH = mpq(1, 10**31)
TINY = fmpq(1, 10**200)


def unknowns(count):
    return fmpq_mpoly_ctx.get(("t", count), "degrevlex").gens()


def root(number, degree=2):
    return mpq(gmpy2.iroot(number << 120 * degree, degree)[0], 2**120)


def vanishes(known, gap, *point, reach=REACH):
    return vanish_at_root(known, [gap], reach, [*map(mpq, point)])


def test_a_profile_is_the_centre_at_its_point_and_moves_along_the_directions():
    centre = [root(2) / 4, root(2) / 4, 1 - root(2) / 2, mpq(1)]
    directions = [{0: mpq(1), 1: mpq(1), 2: mpq(-2)}]
    (t,) = unknowns(1)
    point = natural_point(centre, directions)
    assert polynomial_profile(centre, directions, point) == [t, t, 1 - 2 * t, 1]
    moved = t + fmpq(str(centre[0]))
    assert polynomial_profile(centre, directions) == [moved, moved, 1 - 2 * moved, 1]


def test_a_combination_that_division_misses():
    x, y = unknowns(2)
    known, gap = [x * x * y - 2, x * y * y - 4], y - 2 * x
    assert vanishes(known, gap, 1, 2)
    assert not vanishes(known, gap + TINY, 1, 2)
    assert not vanishes(known, gap + TINY * x, 1, 2)


def test_a_tie_that_holds_at_one_root_and_not_at_the_others():
    x, y = unknowns(2)
    known = [x * x - 2, y * y - 8]
    assert vanishes(known, y - 2 * x, root(2), root(8))
    assert not vanishes(known, y - 2 * x, root(2), -root(8))
    assert not vanishes(known, y - 2 * x - TINY, root(2), root(8))
    assert not vanish_at_root(known, [y - 2 * x, y - x], REACH, [root(2), root(8)])


def test_equations_and_gaps_with_long_coefficients():
    x, y = unknowns(2)
    known = [x * x - 2 + TINY * (y * y - 8), x * x + y * y - 10]
    gap = (y - 2 * x) * (x + 10**300)
    assert vanishes(known, gap, root(2), root(8))
    assert not vanishes(known, gap + TINY, root(2), root(8))


def test_a_curve_of_other_roots_does_no_harm():
    x, y = unknowns(2)
    known = [(x + y) * (x * x - 2), (x + y) * (x * y - 1)]
    assert vanishes(known, x - 2 * y, root(2), root(2) / 2)
    assert not vanishes(known, x - 2 * y + TINY, root(2), root(2) / 2)


def test_the_point_is_zero_unless_given():
    x, y = (t + fmpq(str(at)) for t, at in zip(unknowns(2), [root(2), root(8)], strict=True))
    assert vanish_at_root([x * x - 2, y * y - 8], [y - 2 * x, x - x], REACH)
    assert not vanish_at_root([x * x - 2, y * y - 8], [y - 2 * x + TINY], REACH)


def test_a_constant_is_not_zero():
    (x,) = unknowns(1)
    assert not vanishes([x * x - 2], x - x + TINY, root(2))


@pytest.mark.parametrize("unit", [fmpq(1), TINY, 1 / TINY])
def test_a_value_nearly_as_small_as_the_bound_allows_is_not_zero(unit):
    """Each unknown is the square of the one before, so the gap is 1e-960."""
    t = unknowns(5)
    known = [10**15 * t[0] - 1, *(new - old**2 for old, new in itertools.pairwise(t))]
    gap = unit * t[-1] ** 4
    assert not vanishes([unit * one for one in known], gap, *[0] * 5, reach=mpq(1, 10**14))


def test_a_close_fraction_is_not_the_root():
    (x,) = unknowns(1)
    above, below = 1, 1
    for _ in range(300):
        above, below = above + 2 * below, above + below
    assert not vanishes([x * x - 2], below * x - above, root(2))


def test_a_gap_that_is_zero_only_at_the_centre():
    x, y = unknowns(2)
    known = [x * x + x - TINY, y - x * x]
    assert not vanishes(known, x, 0, 0)
    assert not vanishes(known, y, 0, 0)


def test_a_gap_that_is_zero_at_only_one_of_two_roots_in_the_box():
    (x,) = unknowns(1)
    assert not vanishes([x * (x - TINY)], x, 0)


def test_a_root_outside_the_box_is_not_the_one_meant():
    (x,) = unknowns(1)
    assert vanishes([(x - 1) * (x + 10**50)], x - 1, 1 + REACH)
    assert not vanishes([(x - 1) * (x + 10**50)], x - 1, 1 + 2 * REACH)


def test_a_singular_jacobian_proves_nothing():
    (x,) = unknowns(1)
    assert not vanishes([x * x - TINY], x, 0)


def test_only_the_equations_that_fix_the_gap_count_towards_the_bound():
    x, y, *rest = t = unknowns(60)
    known = [x * y - 4, y * y - 8, *(new * old - 2 for old, new in zip(t[1:], rest, strict=False))]
    point = [root(2), *[root(8), root(2) / 2] * 30][:60]
    assert vanishes(known[::-1], y - 2 * x, *point)
    assert not vanishes(known[::-1], y - 2 * x + TINY, *point)


@pytest.mark.parametrize("limit", ["_MOST_BITS", "_MOST_WORK", "_MOST_STEPS"])
def test_the_work_is_bounded(monkeypatch, limit):
    x, y = unknowns(2)
    case = [x**5 - 2, y**5 - 64], y - 2 * x, root(2, 5), root(64, 5)
    assert vanishes(*case)
    monkeypatch.setattr(zero_bound, limit, 1)
    assert not vanishes(*case)


def test_a_division_whose_terms_multiply_is_given_up():
    """Put in terms of the last twenty unknowns, the product would have over 10¹⁰ terms."""
    t = unknowns(40)
    known = [one - sum(t[20:]) for one in t[:20]] + [one - 1 for one in t[20:]]
    assert not vanishes(known, math.prod(t[:20]), *[20] * 20, *[1] * 20)


def test_random_systems_with_a_factor_that_is_zero_at_the_root():
    """The last equation is a product, and only its first factor is zero at (√2, √3, √6)."""
    x, y, z = unknowns(3)
    point = root(2), root(3), root(6)
    for seed in range(cases(10, 200)):
        a, b, c, d = np.random.default_rng(seed).integers(1, 50, 4).tolist()
        first, second, third = x * x - 2, y * y - 3, z - x * y
        known = [first + a * z * third, second + b * first, third * (c * x + d * z)]
        assert vanishes(known, x * z - 2 * y, *point)
        assert not vanishes(known, x * z - 2 * y + TINY * (a * x - b * y), *point)


def with_root_of_two(extra):
    """Action 0 leads by yz - 1/2, x - z and x - y, of the chances of action 0, so those are all
    1/√2. The second player has a third action, which leads its action 1 by xz - 1/2 + `extra`."""
    x, y, z = (np.indices((2, 3, 2)) == 0).astype(object)
    payoffs = np.array([x * (y * z - Fraction(1, 2)), y * (x - z), z * (x - y)])
    payoffs[1, :, 2] = (x * z - Fraction(1, 2) + extra)[:, 2]
    return NPlayerGame(payoffs)


@pytest.mark.parametrize("extra", [0, Fraction(1, 10**200)])
def test_the_box_test_takes_an_implied_tie_and_no_near_miss(extra):
    share = root(2) / 2
    centre = [share, 1 - share, share, 1 - share, mpq(), share, 1 - share]
    directions = [{at: mpq(1), at + 1: mpq(-1)} for at in (0, 2, 5)]
    box = Box(centre, directions, [(player, 0, 1) for player in range(3)], REACH)
    assert holds_equilibrium(tensors_of(with_root_of_two(extra)), box) == (not extra)


@needs_corpus
def test_a_game_of_small_integers_with_an_implied_tie_is_proved():
    game = anynash.read(CORPUS / "questions" / "implied_tie.json")
    assert check_n_player(game, solve(game, deadline_s=300).to_dict()) > 0
