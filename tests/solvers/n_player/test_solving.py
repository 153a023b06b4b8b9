"""Answers for three or more players, against their definitions."""

import itertools
import pickle
import runpy
from fractions import Fraction

import gmpy2
import numpy as np
import pytest
from gmpy2 import mpq

import anynash
from anynash import Game, InvalidInput, NPlayerGame, analyse, generators, solve, verify
from solvers.n_player.checker import Box, holds_equilibrium
from solvers.n_player.game import tensors_of
from solvers.running.driver import Run
from solvers.running.request import Request
from tests.support.effort import cases
from tests.support.games import CORPUS, corpus_files, needs_corpus
from tests.support.n_player import IRRATIONAL, check_n_player, exact_payoffs, expected_payoffs


def proved(game, algorithm="auto", **request):
    return check_n_player(game, solve(game, algorithm, deadline_s=300, **request).to_dict())


def tied(seed, shape):
    noise = np.random.default_rng(seed).normal(size=(len(shape), *shape))
    return np.round(1.5 * (noise - 0.8 * noise.mean(axis=0))).astype(int)


def alike(seed, players, actions):
    """Each is paid by its own action, and by which the others take."""
    rng, table, payoffs = (
        np.random.default_rng(seed),
        {},
        np.zeros((players, *[actions] * players), int),
    )
    for player, *cell in np.ndindex(payoffs.shape):
        key = cell[player], *sorted(cell[:player] + cell[player + 1 :])
        payoffs[player, *cell] = table.setdefault(
            key, rng.integers(-9, 10) - 6 * cell.count(cell[player])
        )
    return NPlayerGame(payoffs)


@pytest.mark.parametrize("algorithm", ["auto", "logit"])
@pytest.mark.parametrize("path", corpus_files("players", with_more_players=True))
def test_the_corpus(path, algorithm):
    proved(anynash.read(path), algorithm)


@needs_corpus
@pytest.mark.parametrize("kind", range(9))
def test_modelled_kinds(kind):
    build = runpy.run_path(CORPUS / "crowds.py")["KINDS"][kind]
    for seed, size in itertools.product(range(cases(1, 3)), [(3, 6), (5, 4)]):
        proved(NPlayerGame(build(*size, np.random.default_rng(seed))))


def test_games_full_of_ties_copies_and_extreme_scales():
    radii = []
    for seed in range(cases(60, 600)):
        payoffs = tied(seed, [(2, 2, 2), (3, 3, 3), (4, 2, 3), (2, 2, 2, 2), (1, 3, 3)][seed % 5])
        if seed % 3 == 1:
            payoffs = np.concatenate([payoffs, payoffs[:, :1]], axis=1)
        if seed % 4 == 2:
            payoffs = (
                payoffs.astype(object) * Fraction(10) ** (400 if seed % 8 == 2 else -30) + 10**25
            )
        radii.append(proved(NPlayerGame(payoffs, minimize=seed % 7 == 0), seed=seed))
    assert 0 < sum(map(bool, radii)) < len(radii)


def test_the_irrational_equilibrium_agrees_with_its_closed_form():
    best = solve(NPlayerGame(IRRATIONAL)).best
    with gmpy2.context(precision=400):
        root = gmpy2.sqrt(601)
        true = (53 - root) / 46, (root - 13) / 24, (root - 23) / 4
        assert (
            0
            < max(
                abs(mpq(mix[0]) - one) for mix, one in zip(best.exact.strategies, true, strict=True)
            )
            <= best.radius
            <= 1e-30
        )


def box_about(game, centre):
    firsts = [part.start for part in tensors_of(game).parts]
    return Box(
        centre,
        [{at: mpq(1), at + 1: mpq(-1)} for at in firsts],
        [(p, 0, 1) for p in range(3)],
        mpq(1, 10**30),
    )


@pytest.mark.parametrize(("lead", "holds"), [("1e-40", False), ("0", True), ("-1e-20", True)])
def test_an_unplayed_action_that_is_better_by_very_little_spoils_the_proof(lead, holds):
    payoffs = np.array(IRRATIONAL, object)
    payoffs = np.concatenate([payoffs, payoffs[..., :1]], axis=3)
    payoffs[2, ..., 2] += Fraction(lead)
    game, mixes = NPlayerGame(payoffs), solve(NPlayerGame(IRRATIONAL)).best.exact.strategies
    box = box_about(game, [*(mpq(share) for mix in mixes for share in mix), mpq()])
    assert holds_equilibrium(tensors_of(game), box) == holds


def test_a_box_that_just_misses_the_equilibrium_is_rejected():
    game = NPlayerGame(IRRATIONAL)
    centre = [mpq(share) for mix in solve(game).best.exact.strategies for share in mix]
    assert holds_equilibrium(tensors_of(game), box_about(game, centre))
    off = mpq(3, 10**30)
    assert not holds_equilibrium(
        tensors_of(game), box_about(game, [centre[0] + off, centre[1] - off, *centre[2:]])
    )


def test_a_near_equilibrium_with_no_true_one_beside_it_is_rejected():
    """Two players tie only at x = z and at y = z. The third then gains (z - 1/2)² + 1e-70."""
    x, y, z = np.indices((2, 2, 2)).astype(object)
    gaps = y - z, x - z, (x - Fraction(1, 2)) * (y - Fraction(1, 2)) + Fraction(1, 10**70)
    game = NPlayerGame([own * gap for own, gap in zip((x, y, z), gaps, strict=True)])
    assert 0 < verify(game, strategies=[[0.5, 0.5]] * 3).epsilon < 1e-69
    for off in (0, mpq(1, 10**35), mpq(1, 10**31)):
        assert not holds_equilibrium(
            tensors_of(game), box_about(game, [mpq(1, 2) + off, mpq(1, 2) - off] * 3)
        )
    proved(game)


def test_a_rational_equilibrium_is_exact_however_long():
    """Each player plays a separate matrix game with each other, so the equations are linear."""
    rng = np.random.default_rng(0)
    ab, bc, ca = rng.integers(-(10**9), 10**9, (3, 6, 6))
    ab, bc, ca = ab[:, :, None], bc[None], ca.T[:, None]
    game = NPlayerGame([ab - ca, bc - ab, ca - bc])
    best = solve(game).best
    assert proved(game) == 0
    assert max(share.denominator for mix in best.exact.strategies for share in mix) > 10**30


def test_symmetric_play():
    for seed in range(cases(10, 60)):
        game = alike(seed, 3 + seed % 2, 2 + seed % 3)
        result = solve(game, "symmetric", deadline_s=300)
        check_n_player(game, result.to_dict())
        assert all(mix == result.best.exact.strategies[0] for mix in result.best.exact.strategies)
    first = solve(generators.lowest_unique_bid(3), "symmetric").best.strategies[0][0]
    assert first == pytest.approx(2 * 3**0.5 - 3, abs=1e-15)
    with pytest.raises(InvalidInput, match="all the players to be alike"):
        solve(NPlayerGame(IRRATIONAL), "symmetric")


def test_logit_is_on_the_branch_and_agrees_with_the_two_player_answer():
    for seed in range(cases(4, 30)):
        game = generators.covariant_crowd(3, seed)
        mixes = solve(game, "logit", options={"lambda": 2.5}).best.strategies
        for mix, expected in zip(mixes, expected_payoffs(game.payoffs, mixes), strict=True):
            weights = np.exp(2.5 * expected.astype(float))
            assert mix == pytest.approx(weights / weights.sum(), abs=1e-6)
        pair = generators.covariant(4, seed, -0.3)
        padded = NPlayerGame([pair.A[..., None], pair.B[..., None], np.zeros((4, 4, 1))])
        assert (
            solve(padded, "logit").best.exact.strategies[:2]
            == solve(pair, "logit").best.exact.strategies
        )
        proved(game, "logit")
    proved(alike(0, 3, 3), "logit")


def test_pure_equilibria_are_all_listed():
    for seed in range(cases(15, 100)):
        payoffs = (
            np.random.default_rng(seed).integers(2, size=(3, 2, 3, 2)) * Fraction(1, 10**30) + 1
        )
        result = solve(
            NPlayerGame(payoffs), "enumerate", options={"pure_only": True, "order_by": "welfare"}
        )
        stable = np.all(
            [own == own.max(axis=p, keepdims=True) for p, own in enumerate(payoffs)], axis=0
        )
        listed = [[mix.index(1) for mix in one.strategies] for one in result.equilibria]
        assert (sorted(listed), result.complete) == (np.argwhere(stable).tolist(), True)
        welfare = [sum(one.exact.payoffs) for one in result.equilibria]
        assert welfare == sorted(welfare, reverse=True)


@pytest.mark.parametrize("coarse", [False, True])
def test_correlated_equilibria_obey_every_incentive_and_are_the_best(coarse):
    import highspy

    for seed in range(cases(8, 40)):
        payoffs = tied(seed, (2, 3, 2))
        advice = solve(NPlayerGame(payoffs), "correlated", options={"coarse": coarse}).correlated
        joint, rows = np.zeros((2, 3, 2), object), []
        for *cell, share in advice.cells:
            joint[*cell] = share
        for player, own in enumerate(payoffs):
            told = np.indices(own.shape)[player]
            for advised, instead in itertools.product(range(own.shape[player]), repeat=2):
                rows.append((own - own.take([instead], player)) * (coarse or told == advised))
        assert (advice.certified, advice.optimal, joint.sum()) == (True, True, 1)
        assert min((row * joint).sum() for row in rows) >= 0
        model = highspy.Highs()
        model.setOptionValue("threads", 1)  # all of a thread's models must agree
        model.silent()
        z = model.addVariables(12)
        model.addConstrs([sum(z) == 1, *(sum(z * row.ravel()) >= 0 for row in rows)])
        model.maximize(sum(z * payoffs.sum(axis=0).ravel()))
        assert sum(advice.payoffs) == pytest.approx(model.getObjectiveValue())


def test_analyse_and_verify():
    gives = np.indices((2, 2, 2))
    game = NPlayerGame(2 * gives.sum(axis=0) - 3 * gives, labels=[["keep", "give"]] * 3)
    report = analyse(game)
    assert (report.symmetric, report.constant_sum, report.complete) == (True, False, True)
    assert [(one.player, one.action) for one in report.dominated] == [(0, 1), (1, 1), (2, 1)]
    assert [one.level for one in report.security] == [0, 0, 0]
    mixes = [["1/3", "2/3"], [1, 0], [0, 1]]
    profile, exact = (
        verify(game, strategies=[mixes[0], {"keep": 1}, {"give": 1}]),
        [[*map(mpq, mix)] for mix in mixes],
    )
    gains = [
        max(own) - own @ mix
        for own, mix in zip(expected_payoffs(exact_payoffs(game), exact), exact, strict=True)
    ]
    assert (profile.gains, profile.epsilon, profile.certified) == (
        tuple(map(float, gains)),
        0.2,
        False,
    )
    assert verify(Game([[1, 0]]), strategies=[[1], [0, 1]]).certified


def test_a_checkpoint_changes_nothing_and_a_result_can_be_pickled():
    game = generators.covariant_crowd(25, 1)
    whole, first = solve(game, deadline_s=300), Run(game, Request(max_steps=20))
    first.work()
    second = Run(game, Request(deadline_s=300), checkpoint=first.checkpoint())
    second.work()
    assert first.best.epsilon > second.best.epsilon
    assert np.allclose(second.best.strategies, whole.best.strategies)
    assert pickle.loads(pickle.dumps(whole)).to_dict() == whole.to_dict()


def test_without_a_proof_it_says_so_and_measures_exactly():
    """The third player's extra action is better by 1e-40, which floats cannot see, in one
    outcome."""
    payoffs = np.array(IRRATIONAL, object)
    payoffs = np.concatenate([payoffs, payoffs[..., :1]], axis=3)
    payoffs[2, 0, 0, 2] += Fraction(1, 10**40)
    payoffs[2, 1, 1, 2] -= Fraction(1, 10**40)
    result = solve(NPlayerGame(payoffs), "logit")
    assert (result.best.certified, result.best.radius) == (False, None)
    assert (
        result.best.epsilon == verify(NPlayerGame(payoffs), **result.best.exact.to_dict()).epsilon
    )
    assert result.notes


def test_a_multiple_root_on_the_boundary_is_proved():
    own = np.array(
        [
            [[1, 2, 2], [2, 0, 0], [2, 0, 2]],
            [[2, 2, 2], [2, 0, 0], [2, 0, 2]],
            [[0, 0, 0], [0, 2, 0], [0, 0, 1]],
        ]
    )
    game = NPlayerGame([own, own.swapaxes(0, 1), own.swapaxes(0, 2)])
    best = solve(game, "symmetric", max_steps=20_000, deadline_s=600).best
    assert best.certified
    assert np.allclose(best.strategies[0], [0, 2**0.5 - 1, 2 - 2**0.5])
