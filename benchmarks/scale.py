"""Large games through the library, and a worker's memory on them."""

import re
from pathlib import Path
from statistics import median

from benchmarks.measuring import duration, print_header, print_row, traced
from benchmarks.service import Caller, request_body, running_service
from solvers import generators, solve


def _peak_memory(server):
    """The largest pool process's peak resident size so far, as Linux counts it."""
    statuses = [Path(f"/proc/{process.pid}/status").read_text() for process in server.pool()]
    return max(int(re.search(r"VmHWM:\s*(\d+)", status)[1]) for status in statuses) // 1024


def run(games):
    print_header("actions", "uniform: certified, median of 10", "zero-sum: ε ≤ 1e-9", "certified")
    for size in (100, 250, 500, 1000, 2000):
        results = [solve(generators.random(size, seed)) for seed in games.seeds(10)]
        assert all(result.best.certified for result in results)
        result, points = traced(generators.zero_sum(size, games.seed), "auto", deadline_s=20)
        near = next((at for at, epsilon in points if epsilon <= 1e-9), None)
        times = (
            median(r.elapsed_s for r in results),
            near,
            result.elapsed_s if result.best.certified else None,
        )
        print_row(size, *map(duration, times))

    print_header("posted as JSON, in this order", "worker's peak memory")
    with running_service() as server:
        kinds = [("random", 100), ("zero-sum", 500), ("random", 1000), ("random", 2000)]
        for kind, size in kinds:
            Caller(server).solve(request_body(generators.GENERATORS[kind](size, games.seed)))
            print_row(f"{kind}, {size}", f"{_peak_memory(server)} MB")
