"""From POST with `wait` to the certified answer, one job at a time."""

from functools import partial

import numpy as np

from benchmarks.measuring import duration, print_header, print_row, timed
from benchmarks.service import Caller, request_body, running_service
from solvers import Game


def run(games):
    rng = np.random.default_rng(games.seed)
    small = [request_body(Game(*rng.random((2, 10, 10)))) for _ in range(300)]
    large = [request_body(g) for name, g in games.easy().items() if name.startswith("RandomGame")]
    with running_service() as server:
        caller = Caller(server)
        print_header("game, as JSON", "median", "95th percentile")
        for name, bodies in (("10×10", small), ("150×150 RandomGame", (large * 30)[:90])):
            for body in bodies[:10]:
                caller.solve(body)
            times = [timed(partial(caller.solve, body))[0] for body in bodies]
            print_row(name, *map(duration, np.percentile(times, [50, 95])))
