"""What `undominated` means for many players: each condition has a case that only it rejects."""

from fractions import Fraction

import numpy as np
import pytest
from gmpy2 import mpz

from anynash import NPlayerGame, generators, solve, verify
from solvers.n_player import trembles, undominated
from solvers.n_player.game import tensors_of
from solvers.n_player.undominated import doubts_about, with_trembles
from tests.support.effort import cases
from tests.support.n_player import IRRATIONAL, is_undominated

TINY = Fraction(1, 10**30)
SUBNORMAL = [[1.5e-323, 1.5e-323, 0], [2.5e-323, 5e-324, 1], [5e-324, 2.5e-323, 1]]


def facing(rows, mix, against):
    """The first player has these payoffs against the second, who like the third is indifferent."""
    own = np.array(rows, object)[..., None]
    game = NPlayerGame([own, 0 * own, 0 * own])
    return game, verify(game, strategies=[mix, against, [1]])


@pytest.mark.parametrize(
    ("rows", "mix", "against", "holds"),
    [
        ([[1, 0], [0, 5]], [1, 0], [1, 0], True),  # the only best reply
        ([[1, 0], [1, 1]], [1, 0], [1, 0], False),
        ([[1, 0], [1, 0]], [1, 0], [1, 0], True),  # a copy dominates nothing
        ([[0, 0], [0, 1]], [1, 0], [1, 0], False),  # with no scale to measure ties by
        ([[1, 1], [1, 1 + TINY]], [1, 0], [1, 0], False),  # a copy only in floats
        ([[1, 1], [1 + TINY, 1]], [1, 0], [0, 1], False),
        ([[1, 1], [1, 1 + TINY]], [0, 1], [1, 0], True),
        ([[1 + TINY, 0], [1, 1]], [1, 0], [1, 0], True),  # a tie only in floats
        ([[10**400, 0], [10**400, 1]], [1, 0], [1, 0], False),
        ([[1e-320, 0], [1e-320, 1]], [1, 0], [1, 0], False),
        ([[0.1, 0.2, 0], [0.3, 0, 1]], [1, 0], [0.5, 0.5, 0], True),
        # In floats the first action seems to earn more, and so to be the only best reply.
        (SUBNORMAL, [1, 0, 0], [0.5, 0.5, 0], False),
        ([[0.1, 0.2, 0], [0.3, 0, 1], [0, 0.3, 0]], [1, 0, 0], [0.5, 0.5, 0], False),
        ([[1, 1, 1], [1, 3, 0], [1, 0, 3]], [1, 0, 0], [1, 0, 0], False),  # only by a mix
        ([[1, 2, 2], [1, 3, 0], [1, 0, 3]], [1, 0, 0], [1, 0, 0], True),  # best only against a mix
        ([[1, 2, 2], [1, 3, 0], [1, 0, 3]], [0, 0.5, 0.5], [1, 0, 0], False),  # its actions are not
        ([[1, 1, 1], [1, 3, 0], [1, 0, 3]], [0, 0.5, 0.5], [1, 0, 0], True),
        ([[1, 1], [2, 0], [0, 2]], [1, 0, 0], [0.5, 0.5], True),  # the others play everything
    ],
)
def test_verify_decides(rows, mix, against, holds):
    game, profile = facing(rows, mix, against)
    assert (profile.certified, profile.undominated) == (True, holds)
    assert is_undominated(game, profile.to_dict()) == holds


def test_leads_that_are_independent_only_by_rounding_clear_nothing():
    for up, down in np.ndindex(6, 4):
        tenths = [[3, 3, 0], [4 + up, 2 - up, 1], [2 - down, 4 + down, 0]]
        assert facing(np.array(tenths) / 10, [1, 0, 0], [0.5, 0.5, 0])[1].undominated is False


def test_only_an_equilibrium_has_the_claim():
    game, profile = facing([[0, 5], [1, 0]], [1, 0], [1, 0])
    assert (profile.certified, profile.undominated) == (False, False)
    assert not with_trembles(tensors_of(game), profile, {1: [], 2: []}).undominated
    rescaled = facing([[1, 0], [0, 5]], [0.9999999, 0], [1, 0])[1]
    assert (rescaled.certified, rescaled.undominated) == (False, False)


def test_the_checker_takes_no_tremble_on_trust():
    def holds(rows, tremble):
        game, profile = facing(rows, [1, 0, 0], [1, 0, 0])
        tensors = tensors_of(game)
        others = {doubt.player: [] for doubt in doubts_about(tensors, profile) if doubt.player}
        own = {} if tremble is None else {0: [*map(mpz, tremble)]}
        return with_trembles(tensors, profile, others | own).undominated

    good, dominated = [[1, 2, 2], [1, 3, 0], [1, 0, 3]], [[1, 1, 1], [1, 2, 1], [1, 1, 2]]
    assert holds(good, [1, 1, 1, 1])
    assert not any(holds(good, tremble) for tremble in (None, [], [1, 1, 9, 1], [1, 1]))
    assert not any(holds(dominated, tremble) for tremble in ([1, 1, 0, 0], [1, 1, -1, -1], [1, 1]))


@pytest.mark.parametrize("player", range(3))
def test_every_player_and_every_joint_action_counts(player):
    for cell in np.ndindex(2, 3, 2):
        payoffs = np.ones((3, 2, 3, 2))
        payoffs[player, *cell] = 2
        profile = verify(NPlayerGame(payoffs), strategies=[[1, 0], [1, 0, 0], [1, 0]])
        assert profile.undominated == (cell[player] == 0)


def test_a_belief_may_be_correlated():
    """The last action is best only if the others choose alike, each way about as often. No
    independent mistakes give that, so the equilibrium is not trembling-hand perfect."""
    payoffs = np.zeros((3, 3, 3, 3))
    payoffs[0, :, 1:, 1:] = [[[3, 9], [9, 0]], [[0, 9], [9, 3]], [[2, 0], [0, 2]]]
    assert verify(NPlayerGame(payoffs), strategies=[[0, 0, 1], [1, 0, 0], [1, 0, 0]]).undominated


def test_among_too_many_joint_actions_those_left_out_still_count(monkeypatch):
    monkeypatch.setattr(undominated, "_MOST_COMPARED", 30)
    leads = np.arange(1, 41) * (-1) ** np.arange(40)
    rows, against = np.array([0 * leads, leads, -leads]), [1] + [0] * 39
    rows[:, 0] = 1
    assert facing(rows, [1, 0, 0], against)[1].undominated
    for column in range(1, 40, cases(6, 1)):
        spoilt = rows.copy()
        spoilt[1, column] += 1
        assert not facing(spoilt, [1, 0, 0], against)[1].undominated
        # The sample may lack the one joint action that redeems it, and then nothing is known.
        redeemed = np.array([0 * leads, abs(leads), 2 * abs(leads)])
        redeemed[:, 0], redeemed[1:, column], redeemed[1:, -2] = 1, (-3, 1), (1, -3)
        assert facing(redeemed, [1, 0, 0], against)[1].undominated is not False


def test_what_takes_too_long_is_unknown(monkeypatch):
    monkeypatch.setattr(trembles, "_MARKING_NS", 1000)
    assert facing([[1, 1, 1], [1, 3, 0], [1, 0, 3]], [1, 0, 0], [1, 0, 0])[1].undominated is None


def test_games_without_ties_need_no_refining_and_nor_do_copies():
    for seed in range(cases(6, 40)):
        payoffs = generators.covariant_crowd(4, seed).payoffs[:, [0, 1, 2, 3, 0]]
        for game in (NPlayerGame(payoffs), NPlayerGame(payoffs[:, :4])):
            assert solve(game, options={"refine": "never"}).undominated
    best = solve(NPlayerGame(IRRATIONAL), "logit").best
    assert best.radius and best.undominated
