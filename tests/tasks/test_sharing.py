"""How jobs share the workers."""

import time

import pytest

from solvers import solve
from tasks.scheduler import SLICE_S, slice_seconds
from tests.support import oracle
from tests.support.games import SMALL, build, covariant
from tests.support.processes import eventually


@pytest.fixture
def crowd(service):
    """More long jobs than workers, some of which cannot move between processes."""
    exact = {"algorithm": "auto", "arithmetic": "exact"}
    kinds = [{}, {}, exact, {"algorithm": "mip-nash"}, {"algorithm": "ls-v"}]
    jobs = [service.submit_endless(**fields) for fields in kinds]
    yield jobs
    for job in jobs:
        service.cancel(job)


def test_a_new_job_is_answered_while_long_ones_all_advance(service, crowd):
    oracle.check_certified(SMALL, service.solve(SMALL))
    for job in crowd[:3]:
        steps = service.with_best(job)["steps"]
        eventually(lambda job=job, steps=steps: service.job(job)["steps"] > steps)
    eventually(lambda: {service.job(job)["status"] for job in crowd} == {"running"})


def test_cancelled_jobs_free_their_cores(service, crowd):
    eventually(lambda: all(service.job(job)["status"] == "running" for job in crowd))
    for job in crowd:
        service.cancel(job)

    def idle():
        before = sum(process.cpu_times().user for process in service.pool())
        time.sleep(0.2)
        busy = sum(process.cpu_times().user for process in service.pool()) - before > 0.05
        return not busy and not any(process.children() for process in service.pool())

    eventually(idle)


def test_slicing_does_not_change_an_answer(service, crowd):
    game, fields = covariant(200, seed=13), {"algorithm": "rrlh", "max_steps": 100_000}
    fields["deadline_s"] = 100
    alone = solve(build(game), **fields)
    assert service.solve(game, **fields)["best"]["x"] == pytest.approx(alone.best.x)


def test_a_slow_start_lengthens_the_slices_only_of_a_search_that_will_start_again():
    assert slice_seconds(1.0, is_movable=True) > slice_seconds(1.0, is_movable=False) == SLICE_S
