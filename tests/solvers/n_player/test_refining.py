"""`auto` and `symmetric` choose what people would play, against the definition of dominance."""

import itertools
import pickle
from fractions import Fraction

import numpy as np
import pytest

import anynash
from anynash import NPlayerGame, solve, solve_many, verify
from anynash_view import view_of
from solvers.n_player.algorithms import refinement
from solvers.n_player.dominance import rounds_of_removal
from solvers.n_player.game import tensors_of
from solvers.running.driver import Run
from solvers.running.request import Request
from tests.support.effort import cases
from tests.support.games import CORPUS, needs_corpus
from tests.support.institutions import UNANIMOUS, bertrand, second_price, shuffled, vote
from tests.support.n_player import check_n_player, is_undominated

NEVER, YES = {"refine": "never"}, [[0, 1]] * 3


def refined(game, algorithm="auto", **request):
    job = solve(game, algorithm, deadline_s=300, **request).to_dict()
    check_n_player(game, job)
    assert job["stop_reason"] == "equilibrium"
    assert job["undominated"] and job["best"]["undominated"] and is_undominated(game, job["best"])
    return job["best"]


def with_dominated_mixes(seed, shape):
    """Each player has one more action, which is a little better than mixing the first two."""
    rng = np.random.default_rng(seed)
    noise = rng.normal(size=(len(shape), *shape))
    payoffs = np.round(2 * (noise - noise.mean(axis=0)))
    for player in range(len(shape)):
        added = payoffs.take([0, 1], player + 1).mean(axis=player + 1, keepdims=True)
        added[player] += rng.random(added[player].shape) < 0.08
        payoffs = np.concatenate([payoffs, added], player + 1)
    return payoffs


@pytest.mark.parametrize("algorithm", ["auto", "symmetric"])
def test_voters_who_agree_get_their_way(algorithm):
    assert refined(NPlayerGame(**UNANIMOUS), algorithm)["strategies"] == YES
    costs = NPlayerGame(-np.array(UNANIMOUS["payoffs"]), minimize=True)
    assert refined(costs, algorithm)["strategies"] == YES


@needs_corpus
def test_the_unanimous_voters_of_the_corpus():
    assert refined(anynash.read(CORPUS / "questions/unanimous.json"))["strategies"] == YES


def test_the_first_proof_is_reported_and_refining_can_be_turned_off():
    game, seen = NPlayerGame(**UNANIMOUS), []
    result = solve(game, on_progress=lambda progress: seen.append(progress.best))
    assert [(one.certified, one.undominated) for one in seen] == [(True, False), (True, True)]
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    assert "undominated" in result._repr_html_() and "trembling" not in result._repr_html_()
    for plain in (solve(game, options=NEVER), solve(game, max_steps=1)):
        assert (plain.stop_reason, plain.undominated, plain.best) == ("equilibrium", False, seen[0])
        assert "not known to be undominated" in view_of(plain.to_dict()).notes[0]
    assert solve(game, parallel=2).undominated
    assert [one.to_entry()["undominated"] for one in solve_many([game, game])] == [True, True]


@pytest.mark.parametrize(
    ("build", "sizes"),
    [
        (vote, [(3, 2), (4, 2), (7, 2)]),
        (vote, [(3, 3), (4, 3), (3, 4)]),
        (bertrand, [(3, 5), (4, 4), (3, 7)]),
        (second_price, [(3, 4), (4, 3), (3, 6)]),
    ],
)
def test_votes_markets_and_auctions_are_played_sensibly(build, sizes):
    for seed, size, rule in itertools.product(range(cases(1, 25)), sizes, ("lot", "order")):
        rng = np.random.default_rng([seed, *size, len(rule)])
        payoffs, sensible = shuffled(rng, *build(rng, *size, rule))
        game = NPlayerGame(-payoffs, minimize=True) if rng.integers(2) else NPlayerGame(payoffs)
        for mix, own in zip(refined(game)["strategies"], sensible, strict=True):
            assert {*np.flatnonzero(mix)} <= own


def test_a_large_game_is_refined_without_removal(monkeypatch):
    monkeypatch.setattr(refinement, "_MOST_PAYOFFS_OF_SMALL", 0)
    monkeypatch.setattr(refinement, "rounds_of_removal", None)
    for seed, build in itertools.product(range(cases(2, 10)), (bertrand, second_price)):
        rng = np.random.default_rng(seed)
        refined(NPlayerGame(shuffled(rng, *build(rng, 3, 5, "lot"))[0]))


def test_games_full_of_ties_and_extreme_scales():
    for seed in range(cases(30, 1500)):
        shape = [(2, 2, 2), (3, 3, 3), (4, 2, 3), (2, 2, 2, 2), (1, 3, 3)][seed % 5]
        payoffs = np.random.default_rng(seed).integers(2 + seed % 2, size=(len(shape), *shape))
        if seed % 3 == 0:
            payoffs = payoffs.astype(object) * Fraction(10) ** (400 if seed % 2 else -30) + 10**25
        game = NPlayerGame(payoffs, minimize=seed % 7 == 0)
        first = solve(game, options=NEVER).best.to_dict()
        verdict = is_undominated(game, first)
        assert verdict or not first["undominated"]
        if not first["radius"]:
            assert verify(game, **first["exact"]).undominated == verdict
        refined(game)


def test_a_mix_of_undominated_actions_may_be_dominated():
    games = (NPlayerGame(with_dominated_mixes(seed, (3, 3, 3))) for seed in range(cases(25, 300)))
    answers = [(game, solve(game, deadline_s=300).best) for game in games]
    assert all(best.undominated for _, best in answers)
    replaced = [refined(game) for game, best in answers if best.found_by == "refine"]
    assert {bool(best["radius"]) for best in replaced} == {False, True}


def test_symmetric_play_that_must_mix():
    """Each would avoid the others. The last action stops the game, at a cost to a lone quitter."""
    taken = np.indices((3, 3, 3))
    sharing = np.array([(taken == own).sum(axis=0) - 1 for own in taken])
    has_quitter = (taken == 2).any(axis=0)
    payoffs = np.where(has_quitter, 0, -sharing) - 3 * (taken == 2) * (sharing == 0)
    assert refined(NPlayerGame(payoffs), "symmetric")["strategies"] == [[0.5, 0.5, 0]] * 3


def test_it_prefers_what_survives_iterated_dominance():
    """The first player's first action is good only against an action that is dominated."""
    payoffs = np.zeros((3, 2, 3, 2))
    payoffs[0, :, :, :] = np.array([[0, 0, 9], [0, 1, 0]])[..., None]
    payoffs[1, :, 2] = -1
    game = NPlayerGame(payoffs)
    assert verify(game, strategies=[[1, 0], [1, 0, 0], [1, 0]]).undominated
    assert refined(game)["strategies"][0] == [0, 1]


def test_each_round_removes_just_the_dominated_actions():
    for seed in range(cases(20, 300)):
        payoffs = np.random.default_rng(seed).integers(2, size=(3, 5, 2, 3))[:, [0, 1, 2, 3, 4, 0]]
        game = NPlayerGame(payoffs * Fraction(1, 10**30) + 1 if seed % 2 else payoffs)
        left = [[*range(count)] for count in game.shape]
        for kept in rounds_of_removal(tensors_of(game), lambda _: None):
            tables = (np.moveaxis(own[np.ix_(*left)], p, 0) for p, own in enumerate(payoffs))
            left, before = (
                [
                    [
                        action
                        for action, row in zip(own, table, strict=True)
                        if not any((rival >= row).all() and (rival > row).any() for rival in table)
                    ]
                    for own, table in zip(left, tables, strict=True)
                ],
                left,
            )
            assert [own.tolist() for own in kept] == left
        assert left == before


def test_always_goes_on_where_the_effort_would_run_out(monkeypatch):
    monkeypatch.setattr(refinement, "_EFFORT_FOR_SMALL_NS", 0)
    game = NPlayerGame(**UNANIMOUS)
    tried = solve(game)
    assert (tried.stop_reason, tried.best.certified, tried.undominated) == (
        "equilibrium",
        True,
        False,
    )
    refined(game, options={"refine": "always"})


@pytest.mark.parametrize("algorithm", ["auto", "symmetric"])
def test_a_run_that_is_resumed_while_refining_ends_refined(algorithm):
    game, request = NPlayerGame(**UNANIMOUS), Request(algorithm=algorithm, deadline_s=300)
    first = Run(game, request)
    while not first.best:
        first.work(0)
    assert not (first.best.undominated or first.movable)
    second = Run(game, request, checkpoint=first.checkpoint())
    second.work()
    assert (second.stop_reason, second.best.strategies) == ("equilibrium", YES)
    assert second.findings().undominated
