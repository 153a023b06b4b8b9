"""Each member of the portfolio gets the games that are its own."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers import Game, InvalidInput, generators, solve
from solvers.bimatrix.algorithms.auto.centroid import CentroidPath
from solvers.bimatrix.algorithms.auto.schedule import Auto
from solvers.bimatrix.dominance import undominated
from solvers.bimatrix.proof.certificate import certify
from solvers.engine.precision import Precision
from solvers.running.driver import Run
from solvers.running.request import Request
from tests.support import oracle
from tests.support.games import (
    SMALL,
    build,
    corpus_files,
    covariant,
    degenerate_games,
    with_dominated_tail,
)
from tests.support.models import MODELS


def padded_with_dominated(game, extra):
    """Rows and columns that lose to every other, at the front."""
    a, b = (np.pad(np.array(game[name], object), (extra, 0)) for name in "AB")
    a[:extra], b[:, :extra] = -(10**30), -(10**30)
    return {"A": a.tolist(), "B": b.tolist()}


def test_a_pure_equilibrium_is_found_without_pivoting():
    result = solve(generators.travelers_dilemma(50))
    assert (result.best.found_by, result.steps, result.best.certified) == ("pure", 1, True)


def test_a_pure_profile_that_only_floats_accept_is_passed_over():
    game = {"A": [[0, 0], ["1e-30", -1]], "B": [[1, 0], [0, 1]]}
    oracle.check_certified(game, solve(build(game)).to_dict())


@pytest.mark.parametrize("arithmetic", ["auto", "exact"])
def test_a_hard_to_solve_game_is_settled_by_its_full_support(arithmetic):
    game = generators.hard_to_solve(30)
    result = solve(game, arithmetic=arithmetic)
    oracle.check_certified(json.loads(game.to_json()), result.to_dict())
    assert result.best.found_by == "full-support"


@pytest.mark.parametrize("path", corpus_files("htsg", "hard-100"))
def test_hard_corpus_games_are_certified(path):
    oracle.check_certified(oracle.read_file(path), solve(Game.read(path)).to_dict())


def test_dominance_is_strict_and_iterated():
    assert undominated(Game([[1, 1], [0, 2]], [[1, 0], [1, 0]])) == ([0], [0])
    assert undominated(Game([[1, 1], [1, 0]], [[0, 0], [0, 0]])) == ([0, 1], [0, 1])


def test_a_hard_core_is_found_behind_dominated_actions():
    game = padded_with_dominated(json.loads(generators.hard_to_solve(24).to_json()), 10)
    oracle.check_certified(game, solve(build(game)).to_dict())


def test_a_reduced_game_is_resumed_from_its_checkpoint():
    game, run = build(with_dominated_tail(covariant(110, seed=15), 40)), None
    while not (run and run.stop_reason):
        run = Run(game, Request(), checkpoint=run and run.checkpoint())
        run.work(0)
    assert (run.best.certified, run.steps) == (True, solve(game).steps)


@given(degenerate_games(6), st.integers(0, 9))
def test_the_centroid_path_ends_at_an_equilibrium(game, seed):
    game, ends = build(game), []
    search = CentroidPath(game, seed)
    while not search.exhausted:
        ends += [candidate for candidate in search.advance(1000) if candidate.evidence]
    assert certify(game, *ends[0].evidence, "test").certified


@given(degenerate_games(8), st.integers(0, 99))
def test_the_walk_is_safe_on_degenerate_and_rectangular_games(game, seed):
    oracle.check_certified(game, solve(build(game), "anneal", seed=seed).to_dict())


def test_the_walk_needs_no_scale():
    game = covariant(60, seed=16)
    game["A"][0][0], game["B"][1][1] = -1000, -1000  # squeezes every other payoff together
    assert solve(build(game), "anneal", max_steps=10**6).best.found_by == "anneal"
    assert solve(build(game), "anneal", max_steps=10**6).best.certified


def test_racing_searches_share_one_falling_best(hard):
    seen = []
    result = solve(build(hard), parallel=2, max_steps=8000, on_progress=seen.append)
    epsilons = [progress.epsilon for progress in seen]
    assert (result.stop_reason, result.steps) == ("budget", 16_000)
    assert epsilons == sorted(set(epsilons), reverse=True)
    assert result.best.epsilon == epsilons[-1] <= solve(build(hard), max_steps=8000).best.epsilon


def test_the_first_proof_ends_a_race():
    game = covariant(90, seed=17)
    oracle.check_certified(game, solve(build(game), parallel=3).to_dict())


def test_a_search_for_the_best_equilibrium_cannot_race():
    with pytest.raises(InvalidInput, match="parallel is 2"):
        solve(build(SMALL), "mip-nash", options={"objective": "welfare"}, parallel=2)


@pytest.mark.parametrize("kind", ["one huge loss", "mixed magnitudes"])
def test_magnitudes_that_defeat_floats_are_evened_out(kind):
    a, b = (np.array(matrix) for matrix in covariant(70, seed=19).values())
    if kind == "one huge loss":
        a[0, 0] = -1e13
    else:
        powers = np.random.default_rng(0).integers(-7, 7, (2, 70))
        a, b = a * 10.0 ** powers[0], b * 10.0 ** powers[1, :, None]
    game = {"A": a.tolist(), "B": b.tolist()}
    oracle.check_certified(game, solve(build(game), max_steps=300_000).to_dict())


@pytest.mark.parametrize("model", MODELS)
def test_a_model_computed_in_floats_is_certified(model):
    a, b = model(60, np.random.default_rng(5))
    game = {"A": a.tolist(), "B": b.tolist()}
    oracle.check_certified(game, solve(build(game), max_steps=200_000).to_dict())


@pytest.mark.parametrize("r", [-1, -0.7])
def test_epsilon_falls_from_the_first_turns_on_a_large_game(r):
    game, found_by = generators.covariant(600, 1, r), set()
    run = Run(game, Request(), on_progress=lambda progress: found_by.add(progress.best.found_by))
    for _ in range(50):
        if not run.stop_reason:
            run.work(0)
    assert run.best.epsilon < solve(game, max_steps=0).best.epsilon / 20
    assert found_by >= ({"regret-matching"} if r == -1 else {"regret-matching", "descent"})


def test_most_of_the_time_goes_to_the_member_that_is_getting_on(hard):
    search = Auto(build(hard), 0, Precision.FLOAT)
    for _ in range(150):
        search.advance(10**9)
    spent = {name: member.spent for name, member in search.members.items()}
    assert spent["split"] > sum(spent.values()) / 2
    assert spent["path"] > 0
