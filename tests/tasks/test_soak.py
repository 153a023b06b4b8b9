"""500 mixed jobs while the parts of the service are killed in turn."""

import contextlib
import itertools
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import psutil

from tests.support import oracle
from tests.support.games import covariant
from tests.support.processes import Server, eventually

JOBS = 500
ALGORITHMS = ["auto", "auto", "auto", "lh", "rrlh", "lemke", "pns", "mip-nash"]


def request_number(number):
    draw = random.Random(number)
    if number % 25 == 0:  # runs to its deadline
        return {"game": covariant(40, number), "algorithm": "pns", "deadline_s": 4}
    rows, columns = draw.randint(1, 8), draw.randint(1, 8)
    game = {k: [[draw.randint(0, 3) for _ in range(columns)] for _ in range(rows)] for k in "AB"}
    return {"game": game, "algorithm": draw.choice(ALGORITHMS), "deadline_s": 100}


def kill_in_turn(server, done, kills):
    for victim in itertools.islice(itertools.cycle(["pool", "store", "api", "worker"]), 8):
        if done.wait(0.7):
            return
        server.await_ready()
        with contextlib.suppress(psutil.NoSuchProcess, IndexError):
            (server.pool()[0] if victim == "pool" else server.part(victim)).kill()
            kills.append(victim)


def test_no_job_is_lost_and_none_is_wrong(tmp_path):
    def persist(method, path, **arguments):
        def attempt():
            with contextlib.suppress(httpx.TransportError):
                response = server.http.request(method, path, **arguments)
                assert response.status_code in (200, 202, 503), response.text
                return response.status_code != 503 and response.json()

        return eventually(attempt, 60, every=0.1)

    def submit(number):
        time.sleep(0.1)
        key = {"Idempotency-Key": str(number)}
        return persist("POST", "/v1/jobs", json=request_number(number), headers=key)["id"]

    with (
        Server(tmp_path / "log", workers=2, max_crashes=20) as server,
        ThreadPoolExecutor(1) as one,
    ):
        done, kills = threading.Event(), []
        killer = one.submit(kill_in_turn, server, done, kills)
        try:
            with ThreadPoolExecutor(4) as callers:
                ids = list(callers.map(submit, range(JOBS)))
        finally:
            done.set()
        killer.result()
        assert len(set(kills)) == 4
        for number, job_id in enumerate(ids):
            request = request_number(number)
            job = persist("GET", f"/v1/jobs/{job_id}?wait=100")
            if request["deadline_s"] == 100:
                oracle.check_certified(request["game"], job)
            else:
                assert job["status"] == "done"
                oracle.check_profile(request["game"], job["best"])
        metrics = server.metrics()
    finished = sum(count for name, count in metrics.items() if name.startswith("jobs_finished"))
    assert metrics["jobs_accepted_total"] == finished == len(set(ids)) == JOBS
