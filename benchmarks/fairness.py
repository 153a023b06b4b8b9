"""Small jobs posted one at a time while hard jobs outnumber the workers four to one."""

import time
from functools import partial

import numpy as np

from benchmarks.measuring import duration, print_header, print_row, timed
from benchmarks.service import Caller, request_body, running_service
from solvers import generators

_WORKERS, _SECONDS = 2, 60


def _steps_per_second(server, body, jobs, seconds, meanwhile):
    """The jobs are one search of one game, so that a step costs the same in each."""
    posted = [
        server.http.post(f"/v1/jobs?deadline_s={seconds}", content=body).json() for _ in range(jobs)
    ]
    give_up = time.monotonic() + seconds - 0.5
    while time.monotonic() < give_up:
        meanwhile()
    finished = [server.job(job, wait=10) for job in posted]
    assert all(job["stop_reason"] == "deadline" for job in finished)
    return sum(job["steps"] for job in finished) / seconds


def _time_to_free_cores(server, body):
    job = server.http.post("/v1/jobs", content=body).json()
    time.sleep(0.3)
    pool, started = server.pool(), time.perf_counter()
    server.cancel(job)
    while any(process.status() == "running" for process in pool):
        time.sleep(0.001)
    return time.perf_counter() - started


def run(games):
    hard = request_body(
        generators.covariant(500, games.seed, -0.65), algorithm="rrlh"
    )  # it never ends
    small = (request_body(generators.random(10, seed)) for seed in range(10**6))
    with running_service() as server:
        caller, times = Caller(server), []

        def small_job():
            times.append(timed(partial(caller.solve, next(small)))[0])
            time.sleep(0.25)

        # Each of the eight gets a quarter of the time, and early steps are cheaper than late ones.
        alone = _steps_per_second(server, hard, _WORKERS, _SECONDS / 4, partial(time.sleep, 0.5))
        shared = _steps_per_second(server, hard, 4 * _WORKERS, _SECONDS, small_job)
        freed_s = max(_time_to_free_cores(server, hard) for _ in range(5))
    print_header("after a cancel, cores are idle within")
    print_row(duration(freed_s))
    print_header("10×10 jobs", "median", "95th percentile", "hard jobs' steps a second kept")
    print_row(len(times), *map(duration, np.percentile(times, [50, 95])), f"{shared / alone:.0%}")
