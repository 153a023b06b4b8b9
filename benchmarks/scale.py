"""Large games through the library, and a worker's memory on them."""

import re
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.measuring import duration, print_header, print_row
from benchmarks.service import Caller, request_body, running_service
from solvers import Game, generators, solve


def _peak_memory(server):
    """The largest pool process's peak resident size so far, as Linux counts it."""
    statuses = [Path(f"/proc/{process.pid}/status").read_text() for process in server.pool()]
    return max(int(re.search(r"VmHWM:\s*(\d+)", status)[1]) for status in statuses) // 1024


def _memory_games(seed):
    yield "uniform, 100", generators.random(100, seed)
    yield "zero-sum, 500", generators.zero_sum(500, seed)
    yield "uniform, 2000", generators.random(2000, seed)
    yield "hard, 2000", generators.covariant(2000, seed, -0.7)
    left, right = np.random.default_rng(seed).normal(size=(2, 2000, 3))
    yield "low rank, 2000", Game(left @ right.T)


def run(games):
    print_header("actions", "uniform: certified, median of 10", "zero-sum: certified")
    for size in (100, 250, 500, 1000, 2000):
        results = [solve(generators.random(size, seed)) for seed in games.seeds(10)]
        assert all(result.best.certified for result in results)
        result = solve(generators.zero_sum(size, games.seed), deadline_s=60)
        times = (
            median(r.elapsed_s for r in results),
            result.elapsed_s if result.best.certified else None,
        )
        print_row(size, *map(duration, times))

    memory(games)


def memory(games):
    print_header("posted as JSON, in this order", "worker's peak memory")
    with running_service() as server:
        for name, game in _memory_games(games.seed):
            Caller(server).post(request_body(game, deadline_s=15))
            print_row(name, f"{_peak_memory(server)} MB")
