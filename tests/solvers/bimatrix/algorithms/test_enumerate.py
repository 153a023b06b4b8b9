import contextlib
import itertools
import json
import random

import numpy as np
import pytest
from hypothesis import given

from solvers import Game, generators, solve
from solvers.bimatrix.algorithms.enumerate.both_polytopes import by_both_polytopes
from solvers.bimatrix.algorithms.enumerate.exhaustive import by_branching, by_vertices
from solvers.bimatrix.algorithms.enumerate.faces import FaceTooLarge
from solvers.bimatrix.algorithms.enumerate.optimal_faces import by_optimal_faces
from solvers.bimatrix.proof.exact_measures import measure_exactly
from solvers.kernels.vectors.meter import new_meter
from tests.support import lrsnash, oracle
from tests.support.effort import cases
from tests.support.games import build, corpus_files, degenerate_games, expected

NIGHT_OUT = {"A": [[5, 0], [0, 2]], "B": [[1, 0], [0, 3]]}


def enumerate_all(game, **options):
    return solve(game, "enumerate", options=options).to_dict()


def found_alone(method, game):
    """What one exhaustive method finds with no help from the rest."""
    meter = new_meter()
    meter["step_limit"] = meter["work_left"] = 2**62
    profiles = [
        measure_exactly(game, *found.strategies, found.found_by)
        for found in method(game, meter)
        if found
    ]
    assert all(profile.certified for profile in profiles)
    return sorted(set(oracle.as_pairs(profile.exact.to_dict() for profile in profiles)))


@pytest.mark.parametrize("path", corpus_files("gambit", "tricky"))
def test_corpus_games_have_exactly_the_known_equilibria(path):
    game, known = Game.read(path), oracle.as_pairs(expected(path)["extreme_equilibria"])
    job = enumerate_all(game)
    assert (oracle.listed(job), job["complete"], job["stop_reason"]) == (known, True, "exhausted")
    assert found_alone(by_branching, game) == found_alone(by_vertices, game) == known


@pytest.mark.parametrize("size", [1, 2, 5, 9])
def test_a_coordination_game_has_one_for_each_set_of_actions(size):
    job = enumerate_all(Game(np.eye(size), np.eye(size)))
    assert job["complete"]
    assert len(set(oracle.listed(job))) == len(job["components"]) == 2**size - 1


@pytest.mark.skipif(not lrsnash.INSTALLED, reason="lrsnash is not installed")
def test_agreement_with_lrsnash_on_degenerate_games(tmp_path):
    for seed in range(cases(40, 150)):
        draw = random.Random(seed)
        rows, columns, top = draw.randint(2, 6), draw.randint(2, 6), draw.choice([1, 2, 4])
        game = {
            k: [[draw.randint(0, top) for _ in range(columns)] for _ in range(rows)] for k in "AB"
        }
        known = lrsnash.extreme_equilibria(game, tmp_path)
        assert oracle.listed(enumerate_all(build(game))) == known, seed
        assert found_alone((by_branching, by_vertices)[seed % 2], build(game)) == known, seed


@pytest.mark.parametrize("nudge", ["1e-9", "1e-13", "1e-16", "1e-40"])
def test_branching_loses_nothing_to_differences_that_floats_blur(nudge):
    for seed in range(12):
        coarse, fine = np.random.default_rng(seed).integers(0, 3, (2, 2, 4, 5)).astype(object)
        game = Game(*(coarse + fine * oracle.fraction(nudge)))
        assert found_alone(by_branching, game) == found_alone(by_vertices, game)


@given(degenerate_games(4))
def test_components_are_made_of_maximal_nash_subsets(game):
    job = enumerate_all(build(game))
    pairs = [tuple(map(tuple, oracle.strategies(profile))) for profile in job["equilibria"]]

    def is_exchangeable(positions):
        xs, ys = zip(*(pairs[at] for at in positions), strict=True)
        return all((x, y) in pairs for x, y in itertools.product(xs, ys))

    members = [component["equilibria"] for component in job["components"]]
    assert sorted(itertools.chain(*members)) == list(range(len(pairs)))
    for one, other in itertools.combinations(members, 2):
        assert not any(pairs[i][s] == pairs[j][s] for i in one for j in other for s in (0, 1))
    for component in job["components"]:
        subsets, inside = component["nash_subsets"], component["equilibria"]
        for subset in subsets:
            assert is_exchangeable(subset)
            assert not any(is_exchangeable([*subset, at]) for at in inside if at not in subset)
        for two in itertools.combinations(inside, 2):
            assert is_exchangeable(two) == any(set(two) <= set(subset) for subset in subsets)


@pytest.mark.parametrize(
    ("order_by", "payoffs"),
    [("welfare", [5, 1]), ("row_payoff", [5, 1]), ("column_payoff", [2, 3])],
)
def test_the_list_is_ordered_and_best_is_its_first(order_by, payoffs):
    job = enumerate_all(build(NIGHT_OUT), order_by=order_by)
    assert job["best"] == job["equilibria"][0]
    assert job["best"]["payoffs"] == payoffs
    assert 0 not in job["equilibria"][2]["x"]  # the mixed one is worst for both


def test_pure_only_lists_the_pure_ones_even_if_there_are_none():
    job = enumerate_all(build(NIGHT_OUT), pure_only=True)
    assert (oracle.listed(job), job["complete"]) == ([((0, 1), (0, 1)), ((1, 0), (1, 0))], True)
    job = enumerate_all(Game([[0, 0], ["1e-30", -1]], [[1, 0], [0, 1]]), pure_only=True)
    assert (job["equilibria"], job["complete"]) == ([], True)


def test_a_large_game_gives_many_distinct_equilibria_and_says_the_list_is_partial():
    game = generators.random(60, seed=1)
    job = enumerate_all(game, max_equilibria=30)
    assert (len(set(oracle.listed(job))), job["complete"], job["stop_reason"]) == (
        30,
        False,
        "budget",
    )
    for equilibrium in job["equilibria"]:
        assert equilibrium["certified"]
        oracle.check_profile(json.loads(game.to_json()), equilibrium)


@given(degenerate_games(6))
def test_a_constant_sum_games_optimal_faces_give_every_equilibrium(game):
    game = Game(game["A"])
    by_faces = found_alone(lambda game, meter: by_optimal_faces(game, 0, meter), game)
    assert by_faces == found_alone(by_vertices, game)


def test_a_large_zero_sum_games_equilibrium_is_proved_the_only_one():
    result = solve(generators.zero_sum(120, seed=1), "enumerate", deadline_s=600)
    assert (len(result.equilibria), result.complete) == (1, True)


def test_listing_both_polytopes_finds_them_all_or_gives_up():
    finished = 0
    for seed in range(80):
        rng = np.random.default_rng(seed)
        a, b = rng.integers([4, 30, 10**9][seed % 3], size=(2, *rng.integers(1, 7, 2)))
        game = Game(np.triu(a), np.tril(b)) if seed % 2 else Game(a, b)
        game = Game(game.A[: min(a.shape), : min(a.shape)], symmetric=True) if seed > 50 else game
        with contextlib.suppress(FaceTooLarge):
            assert found_alone(by_both_polytopes, game) == found_alone(by_vertices, game), seed
            finished += 1
    assert 20 < finished < 80
