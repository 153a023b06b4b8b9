"""What each algorithm's options do."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers import Game, InvalidInput, generators, solve
from solvers.bimatrix.algorithms.ls_v.best_reply_lp import BestReplyLp
from solvers.bimatrix.pivoting.basis_recovery import recover_end_point
from solvers.bimatrix.proof.certificate import certify
from tests.support import oracle
from tests.support.games import (
    SMALL,
    build,
    corpus_files,
    covariant,
    degenerate_games,
    expected,
    true_matrices,
)

COORDINATION = {"A": [[5, 0, 0], [0, 1, 0], [0, 0, 4]], "B": [[1, 0, 0], [0, 6, 0], [0, 0, 4]]}


@pytest.mark.parametrize("arithmetic", ["auto", "exact"])
@pytest.mark.parametrize("action", range(3))
def test_lemke_ends_at_the_equilibrium_near_its_prior(action, arithmetic):
    near = ["49/50" if i == action else 0.01 for i in range(3)]
    options = {"prior": {"x": near, "y": near}}
    best = solve(build(COORDINATION), "lemke", options=options, arithmetic=arithmetic).best
    assert best.exact.x[action] == best.exact.y[action] == 1


def test_lemke_restarts_cheaply_from_an_earlier_answer():
    game = build(covariant(50, seed=9))
    first = solve(game, "lemke")
    again = solve(game, "lemke", options={"prior": {"x": first.best.x, "y": first.best.y}})
    assert again.best.exact == first.best.exact
    assert again.steps < first.steps


def test_lemke_takes_one_path_in_both_arithmetics():
    game = build(covariant(15, seed=10))
    floats, exact = (solve(game, "lemke", arithmetic=mode) for mode in ("auto", "exact"))
    assert (floats.steps, floats.best.exact) == (exact.steps, exact.best.exact)


def test_a_bad_prior_is_named():
    with pytest.raises(InvalidInput, match=r"options\.prior\.y has 3 entries"):
        solve(build(SMALL), "lemke", options={"prior": {"x": [1, 0], "y": [1, 0, 0]}})


def test_rrl_spends_its_restarts_and_then_finishes():
    game = build(covariant(30, seed=11))

    def steps(**options):
        result = solve(game, "rrl", options={"restarts": 5, **options})
        assert result.best.certified
        return result.steps

    last_path = steps(filter="epsilon", threshold=0)
    assert (
        steps(filter="regret", threshold=0) == steps(filter="epsilon_ws", threshold=0) == last_path
    )
    assert steps(cutoff=2) == steps(cutoff=2, filter="epsilon", threshold=1) == 10 + last_path
    assert steps(cutoff=10**6, decr=1) != steps(cutoff=10**6)


@pytest.mark.parametrize("arithmetic", ["float", "exact"])
@given(game=degenerate_games(), halvings=st.integers(1, 20), seed=st.integers(0, 99))
def test_theorem_1_a_perturbation_of_delta_costs_at_most_twice_that(
    arithmetic, game, halvings, seed
):
    delta = 2.0**-halvings
    options = {"delta": delta, "min_delta": delta}
    result = solve(build(game), "ip-lh", options=options, arithmetic=arithmetic, seed=seed)
    assert result.stop_reason in ("exhausted", "equilibrium")
    profile = oracle.strategies(result.best.to_dict())
    assert oracle.measures(game, *profile)["epsilon"] <= 2 * delta


def test_ip_lh_goes_far_below_floats():
    game = Game([[1, 0, 0], [0, "1e-40", 0], [0, 0, "2e-40"]])
    options = {"delta": 1e-30}
    assert solve(game, "ip-lh", options=options, arithmetic="exact").best.certified


@pytest.mark.parametrize("heuristic", ["BI", "FI", "FIR"])
@pytest.mark.parametrize("limits", [{}, {"kick": 0, "cutoff": 5, "max_n": 3, "tabu": 10}])
def test_each_ls_v_heuristic_reaches_an_equilibrium(heuristic, limits):
    game = covariant(9, seed=12)
    result = solve(build(game), "ls-v", options={"heuristic": heuristic, **limits})
    oracle.check_certified(game, result.to_dict())


def test_the_dual_bound_is_tight_where_it_was_made_and_valid_elsewhere():
    rng = np.random.default_rng(0)
    lp = BestReplyLp(*rng.random((2, 8, 11)))
    payoffs, shortfalls = lp.terms(rng.dirichlet(np.ones(8), 30))
    values = np.array([lp.solve(*terms) for terms in zip(payoffs, shortfalls, strict=True)])
    bounds = lp.lower_bounds(payoffs, shortfalls)
    assert np.all(bounds <= values + 1e-9)
    assert bounds[-1] == pytest.approx(values[-1])


def test_crossover_certifies_a_point_inside_a_face():
    game = Game([[1, 1, 1], [1, 1, 1], [0, 0, 3]], np.ones((3, 3)))
    inside = recover_end_point(game, np.array([0.5, 0.5, 0]), np.array([0.4, 0.4, 0.2]), "test")
    assert certify(game, *inside.evidence, "test").certified


def test_pns_can_be_held_to_small_supports():
    result = solve(build(SMALL), "pns", options={"max_support": 1})
    assert (result.stop_reason, result.best.certified) == ("exhausted", False)


@pytest.mark.parametrize(
    ("objective", "payoffs"),
    [("welfare", (4, 4)), ("row_payoff", (5, 1)), ("column_payoff", (1, 6))],
)
def test_mip_nash_finds_and_proves_the_best_equilibrium(objective, payoffs):
    result = solve(build(COORDINATION), "mip-nash", options={"objective": objective})
    assert (result.best.payoffs, result.best.certified, result.optimal) == (payoffs, True, True)


def test_mip_nash_cut_short_claims_no_optimum():
    game = generators.random(100)
    result = solve(game, "mip-nash", options={"objective": "welfare"}, max_steps=0)
    assert result.optimal is False


@pytest.mark.parametrize("path", corpus_files("gambit", "tricky"))
def test_mip_nash_matches_the_best_known_welfare(path):
    game = true_matrices(path)

    def welfare(profile):
        x, y = ([Fraction(p) for p in profile[side]] for side in "xy")
        return sum(oracle.measures(game, x, y)["payoffs"])

    result = solve(Game.read(path), "mip-nash", options={"objective": "welfare"})
    assert result.optimal
    best = max(map(welfare, expected(path)["extreme_equilibria"]))
    assert float(welfare(result.best.exact.to_dict())) == pytest.approx(float(best))
