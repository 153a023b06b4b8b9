"""`solve_many`, and the compiled opening and proof that it shares with `solve`."""

from fractions import Fraction

import numpy as np
import pytest

from solvers import Game, InvalidInput, generators, solve, solve_many
from solvers.bimatrix.proof.exact_measures import measure_exactly
from solvers.bimatrix.proof.small import prove_stack
from solvers.core.exact_profile import weights_of
from solvers.core.limits import DEFAULT_LIMITS
from solvers.formats.batches.arguments import read_batch
from solvers.kernels.small_games.search import X_SIZE, search_games
from solvers.running.batches.results import Results
from solvers.running.batches.run import BatchRun
from solvers.running.request import Request
from tests.support import oracle
from tests.support.games import SMALL, build, covariant

RNG = np.random.default_rng(0)
STACKS = {
    "opposed": (a := RNG.normal(size=(30, 9, 12)), RNG.normal(size=a.shape) / 2 - a),
    "zero-sum": (a := RNG.normal(size=(4, 30, 30)), -a),
    "degenerate": (a := RNG.integers(0, 3, (60, 5, 5)), RNG.integers(0, 2, a.shape) - a),
    "tenths": (a := RNG.integers(0, 4, (60, 4, 4)) / 10, 0.3 - a),
    "far apart": (a := RNG.normal(size=(30, 4, 4)) * 10.0 ** RNG.integers(-25, 25, (30, 4, 4)), -a),
    "offset": (a := 1e15 + RNG.integers(0, 9, (10, 3, 3)), -a),
    "one row": (RNG.normal(size=(3, 1, 4)), RNG.normal(size=(3, 1, 4))),
}


@pytest.mark.parametrize("name", STACKS)
def test_each_answer_is_proved_and_is_that_of_solve(name):
    a, b = STACKS[name]
    results = solve_many(a, b, deadline_s=300)
    assert len(results) == len(a)
    for at, result in enumerate(results):
        oracle.check_certified({"A": a[at].tolist(), "B": b[at].tolist()}, result.to_dict())
        game = Game(a[at], b[at])
        assert result.best == solve(game).best
        assert result.best == measure_exactly(
            game, *weights_of(result.best.exact), result.best.found_by
        )
        assert (results.x[at].tolist(), tuple(results.payoffs[at])) == (
            result.best.x,
            result.best.payoffs,
        )


@pytest.mark.parametrize("name", ["opposed", "degenerate"])
def test_in_floats_the_measures_are_true(name):
    a, b = STACKS[name]
    for at, result in enumerate(solve_many(a, b, arithmetic="float", parallel=2)):
        assert (result.stop_reason, result.best.certified) == ("equilibrium", False)
        oracle.check_profile({"A": a[at].tolist(), "B": b[at].tolist()}, result.best.to_dict())


def test_the_compiled_proof_rejects_a_reply_that_is_better_by_the_last_digit():
    a = np.array([[[0.1, 0], [0, 0.1], [0.04, 0.04]]] * 3)
    x, y, bases, outcomes, _ = search_games(a, -a, 0, 100, False)
    a[1, 2], a[2, 2] = 0.05, [0.05, np.nextafter(0.05, 1)]
    proofs = prove_stack(a, -a, x, y, bases, np.ascontiguousarray(outcomes[:, X_SIZE:]))
    assert proofs.proved.tolist() == [True, True, False]


def test_the_compiled_proof_agrees_with_fractions_on_any_basis():
    a, b = RNG.integers(-3, 4, (2, 400, 3, 3)) / 7
    bases = np.array([[RNG.permutation(3) for _ in range(4)] for _ in a])
    bases[:, 2], bases[:, 3] = bases[:, 1], bases[:, 0]
    sizes, mixes = np.repeat(RNG.integers(1, 4, (len(a), 1)), 2, axis=1), np.zeros((2, len(a), 3))
    for at, side in np.ndindex(len(a), 2):
        mixes[side, at, bases[at, 2 * side, : sizes[at, side]]] = 1 / sizes[at, side]
    proofs = prove_stack(a, b, *mixes, bases, sizes)
    assert 0 < proofs.proved.sum() < len(a) / 2
    for at in np.flatnonzero(proofs.proved):
        job = {"stop_reason": "equilibrium", "best": proofs.profile(at, "", 1).to_dict()}
        oracle.check_certified({"A": a[at].tolist(), "B": b[at].tolist()}, job)


def test_a_bad_game_spoils_only_its_own_entry():
    a = np.array([SMALL["A"], [[1, np.nan], [0, 1]], SMALL["A"]])
    results = solve_many(a, np.array([SMALL["B"]] * 3))
    assert [result.error and result.error[:23] for result in results] == [
        None,
        "A row 1 column 2 is NaN",
        None,
    ]
    assert results[1].best is None
    assert np.isnan(results.y).all(axis=1).tolist() == [False, True, False]


def test_a_sequence_may_mix_games_of_any_form():
    labelled = Game(SMALL["A"], SMALL["B"], row_labels=["u", "d"], minimize=True)
    games = [
        (SMALL["A"], SMALL["B"]),
        labelled,
        [["1/3", 0, 1]],
        SMALL,
        [[1], [2, 3]],
        np.float32([[0.1]]),
    ]
    first, costs, fraction, mapping, ragged, single = results = solve_many(games)
    assert first.best == mapping.best == solve(build(SMALL)).best
    assert (costs.row_labels, costs.best) == (["u", "d"], solve(labelled).best)
    assert (fraction.best.exact.y, single.best.payoffs) == ([0, Fraction(1), 0], (0.1, -0.1))
    assert "row 2 has 2 entries" in ragged.error
    with pytest.raises(InvalidInput, match="differ in shape"):
        _ = results.x


def test_hard_games_hold_up_no_other(hard):
    games, looks = (
        [build(hard)] * 40 + [covariant(5, seed) for seed in range(3)],
        iter(range(10**9)),
    )
    results = solve_many(
        games[::-1], algorithm="rrlh", deadline_s=600, cancelled=lambda: next(looks) > 600
    )
    assert [result.stop_reason for result in results] == ["equilibrium"] * 3 + ["cancelled"] * 40
    oracle.check_profile(hard, results[3].best.to_dict())


def test_limits_and_findings_are_each_game_s_own(hard):
    stopped, listed = solve_many([hard, SMALL], max_steps=50)
    assert (stopped.stop_reason, stopped.steps, listed.stop_reason) == ("budget", 50, "equilibrium")
    assert [
        len(r.equilibria)
        for r in solve_many([SMALL, (np.eye(2), np.eye(2))], algorithm="enumerate")
    ] == [1, 3]
    assert [
        result.stop_reason for result in solve_many(np.ones((2, 2, 2)), cancelled=lambda: True)
    ] == ["cancelled"] * 2


@pytest.mark.parametrize("algorithm", ["enumerate", "correlated", "stackelberg"])
def test_a_game_cut_short_keeps_what_was_found(algorithm):
    games, seen = [covariant(60, seed, r=-0.3) for seed in range(3)], []

    def all_have_something():
        seen[:] = run.unfinished().values()
        answer = "equilibria" if algorithm == "enumerate" else algorithm
        found = [getattr(one.findings, answer, None) for one in seen]
        return len(found) + len(run.results) == 3 and all(found)

    batch = read_batch(games, None, {}, DEFAULT_LIMITS)
    run = BatchRun(
        batch, Request(algorithm=algorithm, deadline_s=600), cancelled=all_have_something
    )
    run.work()
    run.close()
    results = Results(batch, algorithm, [run])
    assert "cancelled" in [result.stop_reason for result in results]
    assert all(result.equilibria or result.correlated or result.stackelberg for result in results)
    for game, result in zip(games, results, strict=True):
        assert result.complete is (False if algorithm == "enumerate" else None)
        for equilibrium in result.equilibria or ():
            oracle.check_profile(game, equilibrium.to_dict())


def test_a_game_never_reached_has_an_empty_list():
    result = solve_many([SMALL], algorithm="enumerate", cancelled=lambda: True)[0]
    assert (result.equilibria, result.complete) == ([], False)


def test_trees_have_payoffs_but_no_x():
    results = solve_many([generators.kuhn_poker(), [[1, "x"]]])
    assert results.payoffs[0].tolist() == [-1 / 18, 1 / 18]
    with pytest.raises(InvalidInput, match="game 1 is 'tree'; use each"):
        assert results.x
    assert (results[0].code, results[1].code) == (None, "bad_number")
