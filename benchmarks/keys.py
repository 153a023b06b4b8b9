"""One key's small jobs, while another key keeps the service as busy as its limits allow."""

import contextlib
import multiprocessing
import time

import numpy as np

from benchmarks.measuring import duration, print_header, print_row, timed
from benchmarks.service import Caller, request_body, running_service
from solvers import generators

_SMALL_JOBS, _RATE = 150, 30_000 / 60


def _flood(server, body):
    caller, started = Caller(server, "greedy"), time.monotonic()
    for count in range(10**9):
        caller.post(body, wait=0)
        time.sleep(max(0, started + count / _RATE - time.monotonic()))


@contextlib.contextmanager
def _flooding(server, body):
    process = multiprocessing.get_context("fork").Process(target=_flood, args=(server, body))
    process.start()
    try:
        yield
    finally:
        process.kill()
        process.join()


def run(games):
    wide = {"parallel": 64, "deadline_s": 600, "algorithm": "rrlh"}
    large, hard = (generators.covariant(size, games.seed, -0.7) for size in (2000, 80))
    loads = {
        "three 2000×2000 jobs of 64 searches": (
            [request_body(large, **wide | {"algorithm": "auto"})] * 3,
            None,
        ),
        "hard jobs of 64 searches, without pause": ([], request_body(hard, **wide)),
        "10×10 jobs, at the rate limit": ([], request_body(generators.covariant(10, 0, -0.7))),
    }
    print_header("the other key posts", "median", "95th percentile", "its unfinished jobs")
    for name, (bodies, repeated) in loads.items():
        with running_service(api_keys="greedy,modest") as server:
            for body in bodies:
                Caller(server, "greedy").post(body, wait=0)
            with _flooding(server, repeated) if repeated else contextlib.nullcontext():
                time.sleep(2)
                caller, times = Caller(server, "modest"), []
                for seed in range(_SMALL_JOBS):
                    body = request_body(generators.random(10, seed))
                    times.append(timed(lambda caller=caller, body=body: caller.solve(body))[0])
                    time.sleep(0.05)
                unfinished = int(server.metrics()["unfinished_jobs"])
        print_row(name, *map(duration, np.percentile(times, [50, 95])), unfinished)
