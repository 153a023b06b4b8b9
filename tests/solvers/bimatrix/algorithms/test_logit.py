import numpy as np
import pytest

from solvers import Game, solve
from tests.support import concepts, oracle
from tests.support.games import build, covariant, low_rank


def followed_in_small_steps(game, last):
    """Newton's method at each λ in turn, which is right only while the branch does not turn."""
    a, b = concepts.floats(game)
    rows, payoffs = len(a), np.block([[0 * a @ a.T, a], [b.T, 0 * b.T @ b]])

    def misfit(mixes, precision):
        weights = np.split(np.exp(precision * (payoffs @ mixes)), [rows])
        return mixes - np.concatenate([one / one.sum() for one in weights])

    mixes = np.ones(len(payoffs))
    for precision in np.linspace(0, last, 60).repeat(4):
        now = misfit(mixes, precision)
        slopes = [(misfit(mixes + 1e-7 * e, precision) - now) / 1e-7 for e in np.eye(len(mixes))]
        mixes = mixes - np.linalg.solve(np.transpose(slopes), now)
    return mixes


@pytest.mark.parametrize("precision", [0, 0.5, 3, 40])
def test_the_point_at_a_given_lambda_is_in_the_games_own_units(precision):
    game = covariant(6, seed=1)
    game["B"] = (7 * np.array(game["B"]) + 100).tolist()
    job = solve(build(game), "logit", options={"lambda": precision}).to_dict()
    assert (job["stop_reason"], job["best"]["certified"]) == ("target", False)
    concepts.check_quantal_response(game, job["best"], precision)
    oracle.check_profile(game, job["best"])


def test_it_is_on_the_branch_that_starts_at_the_uniform_profile():
    game = {"A": [[9, 0], [8, 7]], "B": [[9, 8], [0, 7]]}  # at λ = 5 there are three such points
    best = solve(build(game), "logit", options={"lambda": 5}).best
    assert best.x + best.y == pytest.approx(followed_in_small_steps(game, 5), abs=1e-6)


def test_it_selects_the_risk_dominant_equilibrium_of_a_stag_hunt():
    assert solve(Game([[9, 0], [8, 7]], symmetric=True), "logit").best.exact.x == [0, 1]


def test_a_limit_inside_a_continuum_is_proved():
    best = solve(Game([[1, -1, -1], [-1, 1, 1]]), "logit").best
    assert best.certified
    assert best.y == pytest.approx([0.5, 0.25, 0.25], abs=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_the_end_is_where_a_large_lambda_leads(seed):
    game = covariant(15, seed, r=-0.3)
    job = solve(build(game), "logit").to_dict()
    oracle.check_certified(game, job)
    near = solve(build(game), "logit", options={"lambda": 1e7}).best
    assert job["best"]["x"] + job["best"]["y"] == pytest.approx(near.x + near.y, abs=1e-3)


@pytest.mark.parametrize("a", [[[4, 0], [2.05, 2]], [[99, 0], [0, 100]]])
def test_a_mixed_equilibrium_near_the_start_is_not_the_limit(a):
    result = solve(Game(a, symmetric=True), "logit")
    assert (result.best.exact.x, result.best.exact.y, result.notes) == ([0, 1], [0, 1], [])


def test_a_huge_loss_elsewhere_does_not_move_the_point_at_lambda():
    result = solve(Game([[1], [0], [-1e15]]), "logit", options={"lambda": 1})
    assert result.stop_reason == "target"
    assert result.best.x == pytest.approx([1 / (1 + np.exp(-1)), 1 / (1 + np.e), 0], abs=1e-12)


def test_the_branch_is_followed_through_the_last_digits():
    job = solve(build(low_rank(12)), "logit", deadline_s=600).to_dict()
    oracle.check_certified(low_rank(12), job)
    assert (job["notes"], job["best"]["found_by"]) == ([], "logit")


def test_where_that_would_take_too_long_it_ends_and_says_so(monkeypatch):
    monkeypatch.setattr("solvers.bimatrix.algorithms.logit.following._MOST_COST", 1)
    job = solve(build(low_rank(12)), "logit", deadline_s=600).to_dict()
    oracle.check_certified(low_rank(12), job)
    assert "may not be the limit" in job["notes"][-1]
