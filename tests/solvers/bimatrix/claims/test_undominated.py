"""`undominated` against its definition, and `auto`'s choice of equilibrium."""

from itertools import combinations

import numpy as np
import pytest
from gmpy2 import mpz

from solvers import Game, InvalidInput, solve, solve_many, verify
from solvers.bimatrix.candidate import Basis
from solvers.bimatrix.game import players
from solvers.bimatrix.proof.certificate import certify
from solvers.bimatrix.proof.exact_measures import measure_exactly
from solvers.bimatrix.proof.small import prove_small
from solvers.bimatrix.undominated import Trembles, survives, with_trembles
from solvers.core.limits import DEFAULT_LIMITS
from solvers.core.profile import amended
from solvers.formats.batches.arguments import read_batch
from solvers.running.batches.run import BatchRun
from solvers.running.driver import Run
from solvers.running.request import Request
from tests.support import oracle
from tests.support.edges import edge_games
from tests.support.effort import cases
from tests.support.games import build
from tests.support.refinements import NEEDS_A_PATH, is_undominated

NEVER, ALWAYS = {"refine": "never"}, {"refine": "always"}


def tied_game(seed):
    rng = np.random.default_rng(seed)
    shape, most = rng.integers(1, 7, 2), rng.integers(1, 4)
    a, b = rng.integers(0, most + 1, (2, *shape))
    return {"A": a.tolist(), "B": (-a if seed % 5 == 0 else b).tolist()}


def second_price(bids, values):
    own, other = np.indices((bids, bids))
    wins = (own > other) + (own == other) / 2
    return Game(wins * (values[0] - other), (1 - wins) * (values[1] - own))


def check(game, result):
    job = result.to_dict()
    oracle.check_certified(game, job)
    assert job["undominated"] and job["best"]["undominated"], game
    assert is_undominated(game, job["best"]), game


@pytest.mark.parametrize("arithmetic", ["auto", "exact"])
def test_small_games_full_of_ties_are_all_refined(arithmetic):
    for seed in range(cases(150, 2000)):
        check(game := tied_game(seed), solve(build(game), arithmetic=arithmetic, seed=seed))


def test_so_are_games_at_the_edges():
    for _, game in edge_games(100, 2000):
        check(game, solve(build(game)))


def test_so_are_stacks_and_costs():
    a, b = np.random.default_rng(0).integers(0, 3, (2, cases(200, 3000), 4, 4))
    for minimize, sign in ((False, 1), (True, -1)):
        results = solve_many(sign * a, sign * b, minimize=minimize)
        for at, result in enumerate(results):
            assert result.undominated and result.stop_reason == "equilibrium"
            game = {"A": a[at].tolist(), "B": b[at].tolist()}
            assert is_undominated(game, result.best.to_dict())
            assert results.x[at].tolist() == result.best.x


@pytest.mark.parametrize("algorithm", ["lh", "rrl", "pns", "auto"])
def test_a_claim_that_was_free_is_true(algorithm):
    claims = []
    for seed in range(cases(100, 1000)):
        options = NEVER if algorithm == "auto" else None
        best = solve(build(game := tied_game(seed)), algorithm, options=options).best
        claims.append(best.undominated)
        assert not best.undominated or is_undominated(game, best.to_dict()), seed
    assert {*claims} == {False, True}


def test_each_equilibrium_of_a_list_is_decided():
    marks = set()
    for seed in range(cases(30, 300)):
        for one in solve(build(game := tied_game(seed)), "enumerate").equilibria:
            assert one.undominated is is_undominated(game, one.to_dict()), seed
            assert verify(build(game), *one.exact.strategies).undominated is one.undominated
            marks.add(one.undominated)
    assert marks == {False, True}


@pytest.mark.parametrize("size", [12, 70, 160])
@pytest.mark.parametrize("algorithm", ["auto", "rrlh"])
def test_without_ties_the_claim_is_free(size, algorithm):
    a, b = np.random.default_rng(size).random((2, size, size))
    result = solve(Game(a, b - a / 3), algorithm, options=NEVER if algorithm == "auto" else None)
    assert result.undominated


@pytest.mark.parametrize("bids", [6, 41, 101])
def test_bidders_in_a_second_price_auction_bid_their_values(bids):
    values = bids - 2, bids // 2
    result = solve(second_price(bids, values))
    assert result.undominated
    assert (result.best.x.index(1), result.best.y.index(1)) == values


def test_a_large_game_is_refined_on_request():
    game = second_price(400, (390, 200))
    assert solve(game, options=NEVER).best.x.index(1) != 390
    assert solve(game, options=ALWAYS, deadline_s=600).best.x.index(1) == 390


def test_a_large_game_gets_little_effort_unless_more_is_asked_for():
    only_dominated_pure = np.diag([0, 1, 1]), [[0, 0, 0], [0, 0, 1], [0, 1, 0]]
    a, b = (np.kron(payoffs, np.ones((60, 60))) for payoffs in only_dominated_pure)
    first, tried = solve(Game(a, b), options=NEVER), solve(Game(a, b))
    assert (tried.stop_reason, tried.best.certified, tried.undominated) == ("equilibrium", 1, 0)
    assert tried.steps <= 2 * first.steps
    assert solve(Game(a, b), options=ALWAYS, deadline_s=600).undominated


def test_a_dominated_pure_equilibrium_stands_if_there_are_no_steps_for_a_path():
    game = Game(np.diag([0, 1, 1]), [[0, 0, 0], [0, 0, 1], [0, 1, 0]])
    for steps in (1, 2, 3):
        best = solve(game, max_steps=steps).best
        assert (best.certified, best.x, best.y) == (True, [1, 0, 0], [1, 0, 0])
    assert solve(game).undominated


def test_the_first_equilibrium_is_reported_at_once():
    seen = []
    result = solve(build(NEEDS_A_PATH), on_progress=seen.append)
    assert [(one.best.certified, one.best.undominated) for one in seen] == [(1, 0), (1, 1)]
    assert seen[0].best == solve(build(NEEDS_A_PATH), options=NEVER).best
    check(NEEDS_A_PATH, result)


def test_the_first_equilibrium_is_not_lost_to_a_limit():
    run = Run(build(NEEDS_A_PATH), Request(), on_progress=lambda _: run._clock.pause(-100))  # noqa: SLF001
    run.work()
    assert (run.stop_reason, run.best.certified, run.best.undominated) == ("equilibrium", 1, 0)
    seen = []
    result = solve(build(NEEDS_A_PATH), on_progress=seen.append, cancelled=lambda: bool(seen))
    assert (result.stop_reason, result.best.certified) == ("cancelled", True)


def test_nor_to_the_end_of_a_batch():
    batch = read_batch([NEEDS_A_PATH], None, {}, DEFAULT_LIMITS)
    run = BatchRun(batch, Request(), cancelled=lambda: bool(run.unfinished()))
    run.work()
    assert run.stop_reason == "cancelled" and run.unfinished()[0].best.certified


def test_a_race_ends_refined():
    for seed in range(10):
        check(NEEDS_A_PATH, solve(build(NEEDS_A_PATH), parallel=3, seed=seed))


def test_an_answer_in_floats_claims_nothing():
    assert solve(Game([[2, -1], [-1, 1]]), arithmetic="float").undominated is False
    assert verify(Game([[1, -1], [-1, 1]]), [0.5, 0.5000001], [0.5, 0.5]).undominated is False


def weights(*numbers):
    return [*map(mpz, numbers)]


@pytest.mark.parametrize(
    ("own", "tremble", "holds"),
    [
        ((1, 0, 0), (1, 2, 1), True),
        ((1, 0, 0), (1, 1, 2), False),  # the second row gains more from the mistakes
        ((0, 0, 1), (1, 0, 0), False),  # dominated, and the tremble leaves mistakes out
        ((0, 0, 1), (1, -1, -1), False),
    ],
)
def test_the_checker_s_conditions(own, tremble, holds):
    row = players(Game([[1, 1, 0], [1, 0, 1], [1, 0, 0]])).row
    assert survives(row, weights(*own), weights(1, 0, 0), weights(*tremble)) is holds


def test_the_checker_needs_best_replies_of_both_players():
    row = players(Game([[1, 0], [0, 9]])).row
    assert not survives(row, weights(0, 1), weights(1, 0), weights(1, 1))
    even = Trembles(weights(1, 1), weights(1, 1))
    for a, b in (([[0, 0], [0, 1]], np.zeros((2, 2))), (np.zeros((2, 2)), [[0, 0], [0, 1]])):
        corner = solve(Game(a, b), options=NEVER).best
        assert corner.x == corner.y == [1, 0]
        assert not with_trembles(Game(a, b), corner, even).undominated


def test_the_checker_takes_nothing_for_granted_that_ties_can_spoil():
    hidden = Game([[0, "1/3"], [0, "0.33333333333333333333333334"]], np.zeros((2, 2)))
    assert not measure_exactly(hidden, weights(1, 0), weights(1, 0), "test").undominated
    # Both rows are played and there is no third, but the second dominates the first.
    game = Game([[1, 0, 0], [1, 0, 1]], np.zeros((2, 3)))
    assert not measure_exactly(game, weights(1, 1), weights(1, 0, 0), "test").undominated
    unproved = measure_exactly(Game([[1, 0], [0, 2]]), weights(1, 1), weights(1, 1), "test")
    assert not unproved.undominated
    even = Trembles(weights(1, 1), weights(1, 1))
    game = Game([[0, 0], [0, 0]])
    doubted = amended(solve(game).best, certified=False, undominated=False)
    assert not with_trembles(game, doubted, even).undominated


def test_the_checker_of_any_bases_claims_only_what_is_true():
    claims = set()
    for seed in range(cases(60, 600)):
        rng = np.random.default_rng(seed)
        a, b = rng.integers(0, 2 + seed % 2, (2, 3, 3))
        subsets = [list(one) for size in (1, 2) for one in combinations(range(3), size)]
        bases = [
            Basis(one, other) for one in subsets for other in subsets if len(one) == len(other)
        ]
        for at in rng.integers(len(bases), size=(40, 2)):
            pair = bases[at[0]], bases[at[1]] if seed % 2 else Basis(*bases[at[0]][::-1])
            compiled = prove_small(Game(a, b), np.ones(3), np.ones(3), pair, "test")
            for found in (certify(Game(a, b), *pair, "test"), compiled):
                claims.add(claim := bool(found and found.undominated))
                if claim:
                    game = {"A": a.tolist(), "B": b.tolist()}
                    assert found.certified and is_undominated(game, found.to_dict())
    assert claims == {False, True}


def test_options_that_do_not_apply_are_refused():
    with pytest.raises(InvalidInput, match="subgame_perfect applies only to a tree"):
        solve(Game([[1]]), "enumerate", options={"subgame_perfect": True})
    with pytest.raises(InvalidInput, match="trembles does not apply"):
        verify(Game([[1]]), [1], [1], trembles=[])
