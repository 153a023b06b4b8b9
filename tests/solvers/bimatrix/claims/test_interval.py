"""`arithmetic="interval"`, from the caller's side."""

import functools
import inspect
import pickle
import time
import traceback
from fractions import Fraction

import numpy as np
import pytest

from anynash_view import view_of
from solvers import Game, InvalidInput, NPlayerGame, generators, solve, solve_many, verify
from solvers.bimatrix.algorithms.registry import ALGORITHMS
from solvers.bimatrix.proof.interval import enclose
from solvers.core.candidate import improves
from solvers.core.profile import amended
from solvers.interrupt import watching
from solvers.running.driver import Run
from solvers.running.request import Request
from tests.support import oracle
from tests.support.effort import cases
from tests.support.games import SMALL, build
from tests.support.mixing import mixing
from tests.support.n_player import IRRATIONAL

INTERVAL = {"arithmetic": "interval", "deadline_s": 600}
A = mixing()
NOISE = np.random.default_rng(1).normal(size=A.shape) / 100
GAMES = {
    "zero-sum": lambda: Game(A),
    "general": lambda: Game(A, NOISE - A),
    "costs": lambda: Game(-A, A + NOISE, minimize=True),
    "symmetric": lambda: Game(A, symmetric=True),
    "extreme scales": lambda: Game(1e300 * A, -1e-290 * A),
    "an offset": lambda: Game(A + 1000),
    "an outlier": lambda: Game(A - 1e7 * (np.arange(A.size) == 5).reshape(A.shape)),
    "more rows": lambda: Game(np.vstack([A, A[:9] - 1e-6])),
    "a third": lambda: Game([["-2/3", *A[0, 1:].tolist()], *A[1:].tolist()]),
}


@functools.cache
def enclosed():
    return solve(Game(A), **INTERVAL)


def check_near(best, truth):
    assert best.certified and best.undominated and truth.certified and truth.radius == 0
    for mix, true in zip(best.exact.strategies, truth.exact.strategies, strict=True):
        assert sum(mix) == 1 and all(10**18 % p.denominator == 0 for p in mix)
        assert [*map(bool, mix)] == [*map(bool, true)]
        assert max(abs(p - q) for p, q in zip(mix, true, strict=True)) <= best.radius <= 1e-9


@pytest.mark.parametrize("name", GAMES)
def test_the_exact_equilibrium_is_within_the_radius(name):
    game, algorithm = GAMES[name](), "symmetric" if name == "symmetric" else "auto"
    result = solve(game, algorithm, **INTERVAL)
    assert result.stop_reason == "equilibrium" and result.undominated
    check_near(result.best, solve(game, algorithm, deadline_s=600).best)
    assert name != "symmetric" or result.best.exact.x == result.best.exact.y


def test_the_figures_are_those_of_exact():
    best = enclosed().best
    truth = oracle.measures({"A": A.tolist()}, best.exact.x, best.exact.y)
    assert [*best.exact.payoffs] == truth["payoffs"]
    for name in ("epsilon", "epsilon_ws", "regret"):
        assert getattr(best, name) == float(truth[name]) > 0
    for name in ("payoffs", "gains"):
        assert [*getattr(best, name)] == [*map(float, truth[name])]
    assert best.x == [*map(float, best.exact.x)]
    measured = verify(Game(A), best.exact.x, best.exact.y)
    assert not measured.certified and measured.epsilon == best.epsilon


@pytest.mark.parametrize("algorithm", cases(["lh", "lp"], ["lh", "rrlh", "lemke", "rrl", "lp"]))
def test_other_algorithms_end_at_the_same_enclosure(algorithm):
    assert solve(Game(A), algorithm, **INTERVAL).best.exact == enclosed().best.exact


@pytest.mark.parametrize(
    "game",
    [SMALL, {"A": mixing(64).tolist()}, {"A": [*A.tolist(), A[0].tolist()]}],
    ids=["small", "64 actions", "a copy"],
)
def test_small_supports_and_ties_are_proved_exactly(game):
    job = solve(build(game), **INTERVAL).to_dict()
    oracle.check_certified(game, job)
    assert job["best"]["radius"] == 0


def test_a_short_equilibrium_has_no_radius():
    best = solve(Game(np.eye(80)), **INTERVAL).best
    assert (best.radius, best.epsilon, best.exact.x) == (0, 0, [Fraction(1, 80)] * 80)


def test_every_way_to_run_gives_the_radius():
    best, game = enclosed().best, Game(A)
    first = Run(game, request := Request(**INTERVAL))
    first.work(0)
    resumed = Run(game, request, checkpoint=first.checkpoint())
    resumed.work()
    others = [{"parallel": 2}, {"options": {"refine": "always"}}]
    others += [{"options": {"prior": prior}} for prior in (best, best.to_dict())]
    for one in (
        resumed.best,
        solve_many([A], **INTERVAL)[0].best,
        pickle.loads(pickle.dumps(enclosed())).best,
        *(solve(game, **INTERVAL, **fields).best for fields in others),
    ):
        assert (one.exact, one.radius, one.undominated) == (best.exact, best.radius, True)


def test_a_lower_epsilon_does_not_replace_a_proof():
    best = enclosed().best
    assert not improves(amended(best, certified=False, epsilon=0.0), best)


def test_every_view_gives_the_radius():
    result = enclosed()
    radius = f"{result.best.radius:.0e}"
    assert float(radius) == result.best.radius
    headline = view_of(result.to_dict()).headline
    assert headline.endswith(f"is proved to lie within {radius}, and to be undominated")
    for text in (repr(result), repr(result.best), result._repr_html_(), result.best._repr_html_()):
        assert radius in text and "exactly" not in text


def test_a_proof_can_be_stopped_in_each_of_its_stages():
    game, stages = Game(A), set()

    def watch():
        stages.update(
            frame.f_code.co_name for frame, _ in traceback.walk_stack(inspect.currentframe())
        )

    with watching(watch):
        assert enclose(game, [*range(len(A))], [*range(len(A))], "test")
    assert {"_inverse", "_norms", "short_weighted_payoffs"} <= stages


def stopped_while_proving(game, algorithm="auto", **fields):
    has_ended = []

    def on_progress(progress):
        if progress.epsilon < 1e-12:
            has_ended.append(True)
            time.sleep(0.01)  # so that `cancelled` is asked again

    fields |= {"on_progress": on_progress, "cancelled": lambda: bool(has_ended)}
    result = solve(game, algorithm, **{"deadline_s": 600} | fields)
    assert not result.best.certified and "was being proved" in result.notes[-1]
    return result.notes[-1]


def test_interval_is_suggested_only_where_it_would_help():
    assert '"interval"' in stopped_while_proving(Game(A))
    assert "interval" not in stopped_while_proving(Game(A), **INTERVAL)
    assert "interval" not in stopped_while_proving(Game(np.vstack([A, A[0]])))
    assert "interval" not in stopped_while_proving(Game(A + 1e12))


def test_algorithms_that_need_an_exact_answer_refuse_it():
    refusing = {name for name, one in ALGORITHMS.items() if "interval" not in one.arithmetic}
    assert refusing == {
        *("enumerate", "mip-nash", "ratings", "max-entropy", "logit", "correlated", "stackelberg")
    }
    for name in refusing:
        with pytest.raises(InvalidInput, match=f"'interval' is not offered by {name}"):
            solve(Game(A), name, **INTERVAL)


def test_other_forms_are_proved_as_by_default():
    for game in (generators.kuhn_poker(), NPlayerGame(IRRATIONAL)):
        best = solve(game, **INTERVAL).best
        assert best.radius <= 1e-30 and best == solve(game, deadline_s=600).best
