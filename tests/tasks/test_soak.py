"""Mixed jobs while the parts of the service are killed in turn."""

import contextlib
import random
from concurrent.futures import ThreadPoolExecutor

import httpx
import numpy as np

from tests.support import oracle
from tests.support.effort import cases
from tests.support.games import covariant
from tests.support.processes import Server, eventually

JOBS, VICTIMS = cases(100, 500), ("pool", "store", "api", "worker")
ALGORITHMS = ["auto", "auto", "auto", "lh", "rrlh", "lemke", "pns", "mip-nash"]


def request_number(number):
    draw = random.Random(number)
    if number % 40 == 0:  # runs to its deadline
        return {"game": covariant(40, number), "algorithm": "pns", "deadline_s": 1}
    rows, columns = draw.randint(1, 8), draw.randint(1, 8)
    game = {k: [[draw.randint(0, 3) for _ in range(columns)] for _ in range(rows)] for k in "AB"}
    return {"game": game, "algorithm": draw.choice(ALGORITHMS), "deadline_s": 600}


def kill(server, victim):
    server.await_ready()
    (eventually(server.pool)[0] if victim == "pool" else server.part(victim)).kill()


def test_no_job_is_lost_and_none_is_wrong(tmp_path):
    def persist(method, path, **arguments):
        def attempt():
            with contextlib.suppress(httpx.TransportError):
                response = server.http.request(method, path, **arguments)
                assert response.status_code in (200, 202, 503), response.text
                return response.status_code != 503 and response.json()

        return eventually(attempt, every=0.1)

    def submit(number):
        key = {"Idempotency-Key": str(number)}
        return persist("POST", "/v1/jobs", json=request_number(number), headers=key)["id"]

    with Server(tmp_path / "log", workers=2, max_crashes=20) as server:
        with ThreadPoolExecutor(4) as callers:
            ids = []
            for victim, numbers in zip(VICTIMS, np.array_split(range(JOBS), 4), strict=True):
                posted = [callers.submit(submit, int(number)) for number in numbers]
                posted[len(posted) // 2].result()
                kill(server, victim)
                ids += [post.result() for post in posted]
        for number, job_id in enumerate(ids):
            request = request_number(number)
            job = persist("GET", f"/v1/jobs/{job_id}?wait=100")
            if request["deadline_s"] == 600:
                oracle.check_certified(request["game"], job)
            else:
                assert job["status"] == "done"
                oracle.check_profile(request["game"], job["best"])
        metrics = server.metrics()
    finished = sum(count for name, count in metrics.items() if name.startswith("jobs_finished"))
    assert metrics["jobs_accepted_total"] == finished == len(set(ids)) == JOBS
