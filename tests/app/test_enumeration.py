import json

import numpy as np

from solvers import generators
from tests.support import oracle
from tests.support.processes import eventually

LARGE = json.loads(generators.random(80, seed=2).to_json())


def streamed(server, job):
    return [data for _, kind, data in server.events(job) if kind == "equilibrium"]


def test_equilibria_stream_once_each_and_the_job_sorts_them(service):
    game = {name: np.diag(range(1, 11)).tolist() for name in "AB"}
    job = service.solve(game, algorithm="enumerate", options={"order_by": "welfare"})
    assert (len(job["equilibria"]), job["complete"], job["best"]["payoffs"]) == (
        1023,
        True,
        [10, 10],
    )
    assert job["best"] == job["equilibria"][0]
    assert oracle.listed({"equilibria": streamed(service, job)}) == oracle.listed(job)


def test_a_continuum_is_one_component(service):
    job = service.solve({"A": [[0, 0]]}, algorithm="enumerate")
    assert job["components"] == [{"equilibria": [0, 1], "nash_subsets": [[0, 1]]}]


def test_a_job_stopped_early_has_those_found(service):
    job = service.submit(LARGE, algorithm="enumerate", deadline_s=600)
    eventually(lambda: len(service.job(job)["equilibria"]) > 5)
    job = service.cancel(job)
    assert (job["complete"], job["equilibria"]) == (False, streamed(service, job))
    unstarted = service.solve(LARGE, algorithm="enumerate", deadline_s=1e-6)
    assert (unstarted["equilibria"], unstarted["complete"]) == ([], False)
