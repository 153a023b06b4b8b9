"""Each condition of the checker for three or more players, on a case that only it rejects."""

from fractions import Fraction

import gmpy2
import numpy as np
import pytest
from gmpy2 import mpq

from anynash import NPlayerGame, solve
from solvers.core.candidate import Candidate
from solvers.n_player import checker, tensor_point
from solvers.n_player.checker import Box, holds_equilibrium
from solvers.n_player.game import tensors_of
from solvers.n_player.judging import judge
from tests.support.n_player import IRRATIONAL, equilibrium_beside, exact_payoffs, expected_payoffs

HALF, REACH, TINY = Fraction(1, 2), Fraction(1, 10**31), Fraction(1, 10**40)


def leads(rule, players=3):
    """Payoffs in which each player's action 0 leads its action 1 by `rule` of how much more than
    half the time each plays 0. Action 2 is bad, and gives all the payoffs a range of 16."""
    actions = np.indices([3] * players)
    gaps = rule(*((actions == 0).astype(object) - HALF))
    idle = np.where((actions == 2).any(axis=0), 8, 0)
    return np.array(
        [
            np.where(own == 2, -8, np.where(idle, idle, (own == 0) * gap))
            for own, gap in zip(actions, gaps, strict=True)
        ],
        object,
    )


def circle(x, y, z):
    """Everyone ties at a half."""
    return y, z, x


def box_at(*firsts, reach=REACH):
    centre = [mpq(share) for first in firsts for share in (first, 1 - first, 0)]
    directions = [{3 * p: mpq(1), 3 * p + 1: mpq(-1)} for p in range(len(firsts))]
    return Box(centre, directions, [(p, 0, 1) for p in range(len(firsts))], mpq(reach))


GOOD = box_at(HALF + REACH / 10, HALF, HALF)


def holds(payoffs, box):
    return holds_equilibrium(tensors_of(NPlayerGame(payoffs)), box)


def is_true(payoffs, box):
    """Whether Newton's method in 600 bits finds an equilibrium in the box."""
    game = NPlayerGame(payoffs)
    mixes = [box.centre[part] for part in tensors_of(game).parts]
    true = equilibrium_beside(exact_payoffs(game), mixes)
    with gmpy2.context(precision=600):
        return bool(true) and np.abs(np.concatenate(true) - box.centre).max() <= box.radius


def check_false_and_rejected(payoffs, box):
    assert not is_true(payoffs, box)
    assert not holds(payoffs, box)


def judged(game, flat, box=None):
    ((profile, is_equilibrium),) = judge(game, Candidate(flat, "test", box), "auto", None)
    assert is_equilibrium == profile.certified == (profile.radius is not None)
    return profile


def test_a_good_box_is_proved_to_its_own_radius():
    assert is_true(leads(circle), GOOD)
    assert judged(NPlayerGame(leads(circle)), GOOD.centre, GOOD).radius == 1e-31


def test_an_offer_without_a_box_is_not_proved():
    assert not judged(NPlayerGame(leads(circle)), GOOD.centre).certified


def test_a_forged_radius_is_not_proved():
    forged = GOOD._replace(reach=GOOD.reach / 11)
    assert not is_true(leads(circle), forged)
    assert not judged(NPlayerGame(leads(circle)), forged.centre, forged).certified


def test_a_box_about_another_point_is_not_proved():
    elsewhere = box_at(HALF / 2, HALF, HALF).centre
    assert not judged(NPlayerGame(leads(circle)), elsewhere, GOOD).certified


def test_a_radius_wider_than_promised_is_not_proved():
    wide = GOOD._replace(reach=20 * GOOD.reach)
    assert holds(leads(circle), wide)
    assert not judged(NPlayerGame(leads(circle)), wide.centre, wide).certified


def test_an_accepted_box_vouches_for_no_other_game_and_no_change_to_itself():
    game, box = NPlayerGame(leads(circle)), box_at(HALF + REACH / 10, HALF, HALF)
    assert judged(game, box.centre, box).certified
    other = NPlayerGame(leads(lambda x, y, z: (y, z, x + HALF / 2)))
    assert not judged(other, box.centre, box).certified
    box.centre[:2] = mpq(1, 4), mpq(3, 4)
    assert not any(judged(game, box.centre, box).certified for _ in range(2))


def test_a_search_and_its_judge_pay_for_one_test(monkeypatch):
    calls, test = [], checker._passes  # noqa: SLF001
    monkeypatch.setattr(checker, "_passes", lambda *given: calls.append(1) or test(*given))
    assert solve(NPlayerGame(IRRATIONAL), deadline_s=300).best.radius > 0
    assert len(calls) == 1


@pytest.mark.parametrize("mix", [(2, -1), (1, 1)])
def test_a_strategy_must_be_a_distribution(mix):
    """Nobody could gain in this game."""
    with pytest.raises(ArithmeticError, match="no distribution"):
        judged(NPlayerGame(np.zeros((3, 2, 2, 2))), [*map(mpq, (*mix, 1, 0, 1, 0))])


def test_a_box_must_not_reach_a_negative_probability():
    payoffs = leads(lambda x, y, z: (y, z, x + HALF + TINY))
    check_false_and_rejected(payoffs, box_at(TINY, HALF, HALF))


def test_a_box_must_keep_each_total_at_one():
    """Eight copies of an action rise together, and nothing falls. Once that is rescaled, the
    other action has moved four times as far as any of them."""
    payoffs = leads(lambda x, y, z: (y, z, (x + 3 * REACH / 2) / 4)).take([0, *[1] * 8, 2], 1)
    centre = [mpq(HALF), *[mpq(1, 16)] * 8, mpq(), *GOOD.centre[3:]]
    directions = [dict.fromkeys(range(1, 9), mpq(1))]
    directions += [{at: mpq(1), at + 1: mpq(-1)} for at in (10, 13)]
    check_false_and_rejected(payoffs, Box(centre, directions, GOOD.ties, GOOD.reach))


@pytest.mark.parametrize(("directions", "ties"), [(0, 0), (3, 2), (2, 3)])
def test_a_box_needs_unknowns_and_a_tie_for_each(directions, ties):
    assert not holds(
        leads(circle), GOOD._replace(directions=GOOD.directions[:directions], ties=GOOD.ties[:ties])
    )


def test_the_solution_must_be_within_reach():
    check_false_and_rejected(leads(circle), box_at(HALF + 11 * REACH / 10, HALF, HALF))


def test_the_inverse_is_not_trusted(monkeypatch):
    monkeypatch.setattr(np.linalg, "inv", np.zeros_like)
    check_false_and_rejected(leads(circle), box_at(HALF + 2 * REACH, HALF, HALF))


def test_the_jacobian_must_not_drift_over_the_box():
    """Two ties need x = y = z, and then the third's lead is z² and a little more."""
    payoffs = leads(lambda x, y, z: (y - z, x - z, x * y + TINY))
    off = Fraction(1, 10**8)
    check_false_and_rejected(payoffs, box_at(*[HALF + off] * 3, reach=100 * off))


def test_a_jacobian_that_only_rounding_makes_regular_proves_nothing():
    """The second lead is a multiple of the first, and a little more. They are never both 0."""
    over = 1 + Fraction(2, 5 * 2**52)

    def rule(x, y, z, w):
        return z + over * w, over * (z + over * w) + TINY**2, x, y

    check_false_and_rejected(leads(rule, players=4), box_at(*[HALF] * 4))


def with_third_action(lead):
    """The second player's action 2 leads its action 1 by this, of x."""
    payoffs = leads(circle)
    payoffs[1, :, 2] = payoffs[1, :, 1] + np.array([[lead(HALF)], [lead(-HALF)], [0]])
    return payoffs


@pytest.mark.parametrize("scale", [1, 10**9])
def test_an_unplayed_action_must_be_worse_all_over_the_box(scale):
    """It is worse at the centre, and better where the ties hold."""
    check_false_and_rejected(scale * with_third_action(lambda x: TINY - x), GOOD)


def test_an_unplayed_action_must_not_be_better():
    check_false_and_rejected(with_third_action(lambda x: HALF), GOOD)


def test_an_unplayed_action_may_tie_because_others_do(monkeypatch):
    payoffs = with_third_action(lambda x: -x)
    assert is_true(payoffs, GOOD)
    assert holds(payoffs, GOOD)
    monkeypatch.setattr(tensor_point, "_MOST_TERMS", 1)
    assert not holds(payoffs, GOOD)


def test_an_action_that_is_played_must_tie_though_the_box_leaves_it_out():
    payoffs = leads(lambda x, y, z: (y, -x, 1))
    mixes = [GOOD.centre[at : at + 3] for at in (0, 3, 6)]
    assert expected_payoffs(payoffs, mixes)[2].tolist() == [1, 0, -8]
    assert not holds(payoffs, GOOD._replace(directions=GOOD.directions[:2], ties=GOOD.ties[:2]))


def test_a_tie_with_another_action_does_not_excuse_one():
    """The second player's actions 0 and 1 tie, and so do its 2 and 3, which are better."""
    payoffs = leads(circle).take([0, 1, 0, 1], 2)
    payoffs[1, :, 2:] += 1
    payoffs[1, 0, 2] += HALF
    payoffs[1, 1, 2] -= HALF
    payoffs[2] = 0
    centre = [*GOOD.centre[:6], mpq(), *GOOD.centre[6:]]
    directions = [*GOOD.directions[:2], {7: mpq(1), 8: mpq(-1)}]
    box = Box(centre, directions, [(0, 0, 1), (1, 0, 1), (1, 2, 3)], GOOD.reach)
    check_false_and_rejected(payoffs, box)
