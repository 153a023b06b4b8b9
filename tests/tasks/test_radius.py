"""A proof with a radius has an ε above 0. The store must keep it all the same."""

from dataclasses import replace

from tasks.store.worker_side import WorkerStore
from tests.support.processes import RedisServer
from tests.tasks.test_store import PROFILE, read, submit


def test_a_racer_s_lower_epsilon_does_not_replace_a_proof(tmp_path):
    with RedisServer(tmp_path) as server:
        job_id, worker = submit(server, parallel=2), WorkerStore(server.address)
        one, other = worker.claim("fresh"), worker.claim("fresh")
        worker.report(one, 1, best=replace(PROFILE, certified=True, epsilon=1e-16))
        worker.report(other, 1, best=replace(PROFILE, epsilon=1e-17))
        best = read(server, job_id)["best"]
    assert (best["certified"], best["epsilon"]) == (True, 1e-16)
