import gc
import itertools
import time
import weakref

import pytest

from solvers import InvalidInput, solve, verify
from solvers.running.driver import Run
from solvers.running.request import Request
from tests.support import oracle
from tests.support.games import ENDLESS, SMALL, build, covariant

RESUMABLE = [
    ("lh", "auto"),
    ("rrlh", "float"),
    ("auto", "auto"),
    ("lh", "exact"),
    ("rrlh", "exact"),
    *[(name, "auto") for name in ("lemke", "rrl", "ip-lh", "anneal", "split")],
]


def test_epsilon_falls_until_the_run_stops(hard):
    seen = []
    result = solve(build(hard), max_steps=8000, deadline_s=600, on_progress=seen.append)
    assert (result.status, result.stop_reason) == ("done", "budget")
    assert len(seen) > 1
    assert all(a.epsilon > b.epsilon for a, b in itertools.pairwise(seen))
    assert result.best is seen[-1].best
    oracle.check_profile(hard, result.best.to_dict())


@pytest.mark.parametrize(
    ("limit", "reason"),
    [
        ({"budget_s": 0.05}, "budget"),
        ({"max_steps": 1234}, "budget"),
        ({"target_epsilon": 0.05}, "target"),
        ({"cancelled": lambda: True}, "cancelled"),
        ({"deadline_s": 1e-9}, "deadline"),
    ],
)
def test_each_limit_stops_a_run_with_a_profile(hard, limit, reason):
    result = solve(build(hard), **ENDLESS | limit)
    assert result.stop_reason == reason
    assert result.steps == limit.get("max_steps", result.steps)
    assert result.best.epsilon <= limit.get("target_epsilon", 1)


def test_a_seed_repeats_and_another_differs():
    game = build(covariant(150, seed=1))
    first, again, other = ((r.best, r.steps) for r in (solve(game, seed=s) for s in (1, 1, 2)))
    assert first == again != other


@pytest.mark.parametrize(("algorithm", "arithmetic"), RESUMABLE)
def test_a_run_put_down_and_resumed_takes_the_same_steps(algorithm, arithmetic):
    game = build(covariant(20 if arithmetic == "exact" else 90, seed=5))
    request = Request(algorithm=algorithm, arithmetic=arithmetic)
    whole = Run(game, request)
    whole.work()
    run, resumptions = Run(game, request), 0
    while run.work(0) or not run.stop_reason:
        run = Run(game, request, checkpoint=run.checkpoint())
        resumptions += 1
    assert resumptions > 0
    assert (run.stop_reason, run.steps) == ("equilibrium", whole.steps)
    assert run.best.x == pytest.approx(whole.best.x)


@pytest.mark.parametrize("algorithm", ["lh", "rrlh", "auto"])
def test_a_failed_proof_carries_on_in_exact_arithmetic(algorithm):
    # Floats see only the corner; the cycle beside it is 1e-30 of the range.
    loss = -(10**30)
    game = {
        "A": [[3, 0, 1], [0, 2, 1], [loss, loss, loss]],
        "B": [[0, 2, loss], [5, 0, loss], [1, 1, loss]],
    }
    in_floats = solve(build(game), algorithm, arithmetic="float").to_dict()["best"]
    assert not in_floats["certified"]
    assert oracle.measures(game, *oracle.strategies(in_floats))["epsilon"] > 0
    oracle.check_certified(game, solve(build(game), algorithm).to_dict())


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"algorithm": "simplex"}, "algorithm 'simplex' is unknown"),
        ({"algorithm": "lh", "options": {"label": 4}}, "labels are 0 to 3"),
        ({"algorithm": "lh", "options": {"lable": 1}}, "unknown option 'options.lable'"),
        ({"deadline_s": 0}, "deadline_s is 0"),
        ({"deadline_s": float("nan")}, "deadline_s is nan"),
        ({"seed": True}, "seed is True"),
    ],
)
def test_bad_requests_are_named(fields, message):
    with pytest.raises(InvalidInput, match=message):
        solve(build(SMALL), **fields)


def test_work_done_while_a_run_waits_is_not_stopped_by_that_run(hard):
    answers = []

    def solve_another():
        time.sleep(0.02)
        answers.append(verify(build(SMALL), [1, 0], [1, 0]))
        return False

    assert solve(build(hard), deadline_s=0.01, cancelled=solve_another).stop_reason == "deadline"
    assert len(answers) == 1


def test_the_clock_can_stop_a_search_while_it_is_being_set_up(hard):
    asked = []
    result = solve(
        build(hard),
        "lemke",
        arithmetic="exact",
        cancelled=lambda: asked.append(1) or len(asked) > 5,
    )
    assert (result.stop_reason, result.steps) == ("cancelled", 0)


@pytest.mark.parametrize("turns", [3, 12, 60])
def test_a_finished_run_frees_its_memory_at_once(hard, turns):
    game, asked = build(hard), itertools.count()
    remains = weakref.ref(game)
    gc.disable()
    try:
        solve(game, cancelled=lambda: next(asked) > turns)
        del game
        assert remains() is None
    finally:
        gc.enable()
