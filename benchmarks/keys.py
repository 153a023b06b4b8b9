"""One key's jobs, while another is as greedy as its limits allow."""

import contextlib
import multiprocessing
import threading
import time
from functools import partial

import msgspec
import numpy as np

from benchmarks.measuring import duration, print_header, print_row, timed
from benchmarks.service import Caller, request_body, running_service
from solvers import generators
from tests.support.games import coordination

_SMALL_JOBS, _UPLOADS, _RATE = 150, 5, 30_000 / 60
_ANALYSTS, _HANG_UP_AFTER_S = 8, 0.3


def _post_once(bodies, server):
    for body in bodies:
        Caller(server, "greedy").post(body, wait=0)


def _post_at_the_rate_limit(body, server):
    caller, started = Caller(server, "greedy"), time.monotonic()
    for count in range(10**9):
        caller.post(body, wait=0)
        time.sleep(max(0, started + count / _RATE - time.monotonic()))


def _analyse(body, patience_s, server):
    def without_pause():
        while True:
            with contextlib.suppress(OSError), Caller(server, "greedy", patience_s) as caller:
                caller.post(body, "games/analyse")

    for _ in range(_ANALYSTS):
        threading.Thread(target=without_pause).start()


def _post_batches(body, server):
    while True:
        Caller(server, "greedy").post(body, "batches", wait=0)
        time.sleep(1)


@contextlib.contextmanager
def _meanwhile(load, server):
    process = multiprocessing.get_context("fork").Process(target=load, args=(server,))
    process.start()
    try:
        time.sleep(3)
        yield
    finally:
        process.kill()
        process.join()


def _modest_times(server, upload):
    """The median and the 95th percentile of small jobs, and the median of uploads."""
    caller, small = Caller(server, "modest"), []
    for seed in range(_SMALL_JOBS):
        small.append(timed(partial(caller.solve, request_body(generators.random(10, seed))))[0])
        time.sleep(0.05)
    large = [timed(partial(caller.solve, upload))[0] for _ in range(_UPLOADS)]
    return np.array([*np.percentile(small, [50, 95]), np.median(large)])


def _loads(seed):
    wide = {"parallel": 64, "deadline_s": 600, "algorithm": "rrlh"}
    large, middling, hard = (generators.covariant(n, seed, -0.7) for n in (2000, 200, 80))
    analysis = request_body(middling, deadline_s=60)
    lists = {"games": [coordination(13)] * 40, "algorithm": "enumerate", "deadline_s": 600}
    return {
        "posts analyses, eight at a time": partial(_analyse, analysis, None),
        "abandons them": partial(_analyse, analysis, _HANG_UP_AFTER_S),
        "posts batches with huge output": partial(_post_batches, msgspec.json.encode(lists)),
        "has three 2000×2000 jobs of 64 searches": partial(
            _post_once, [request_body(large, **wide | {"algorithm": "auto"})] * 3
        ),
        "posts hard jobs of 64 searches without pause": partial(
            _post_at_the_rate_limit, request_body(hard, **wide)
        ),
        "posts 10×10 jobs at the rate limit": partial(
            _post_at_the_rate_limit, request_body(generators.covariant(10, 0, -0.7))
        ),
    }


def run(games):
    upload = request_body(generators.random(700, games.seed))
    columns = "10×10 job, median", "95th percentile", f"{len(upload) / 1e6:.0f} MB job, median"
    print_header("the other key (times as long as when quiet)", *columns)
    for name, load in _loads(games.seed).items():
        with running_service(api_keys="greedy,modest", store_memory_bytes=2**30) as server:
            quiet = _modest_times(server, upload)
            with _meanwhile(load, server):
                busy = _modest_times(server, upload)
        print_row(name, *(f"{duration(t)} ({t / q:.1f})" for t, q in zip(busy, quiet, strict=True)))
