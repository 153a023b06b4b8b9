"""Stopping on time, and the two approximation algorithms on the games they are for."""

import time
from functools import partial
from statistics import mean

import numpy as np

from benchmarks.measuring import duration, print_header, print_row, small, timed
from solvers import Game, generators, solve
from solvers.bimatrix.algorithms.registry import ALGORITHMS


def overruns(games):
    game = max(games.hard(150).values(), key=lambda g: solve(g, "lh", deadline_s=1).steps)
    a, z = np.random.default_rng(games.seed).normal(size=(2, 1000, 1000))
    zero_sum = generators.zero_sum(800)  # to last a second
    others = dict.fromkeys(["lp", "max-entropy", "ratings"], zero_sum)
    others["symmetric"] = Game(a - a.T + 0.42 * (z + z.T), symmetric=True)
    print_header("past a 1 s deadline", "arithmetic", "late by", "stop reason")
    for name, algorithm in ALGORITHMS.items():
        suited = others.get(name, game)
        for arithmetic in sorted(set(algorithm.arithmetic) - {"float", "interval"}):
            seconds, result = timed(
                partial(solve, suited, name, arithmetic=arithmetic, deadline_s=1)
            )
            print_row(name, arithmetic, duration(max(seconds - 1, 0)), result.stop_reason)


def large_overruns(games):
    """How late a deadline could be, whichever phase it fell in."""
    left, right = np.random.default_rng(games.seed).normal(size=(2, 2000, 3))
    large = {
        "hard, 2000": generators.covariant(2000, games.seed, -0.7),
        "zero-sum, 1000": generators.zero_sum(1000, games.seed),
        "zero-sum, 2000": generators.zero_sum(2000, games.seed),
        "low rank, 2000": Game(left @ right.T),
    }
    print_header("the longest time between two looks at the clock", "`auto`", "`split`")
    for name, game in large.items():
        print_row(
            name, *(duration(_longest_gap(game, algorithm)) for algorithm in ("auto", "split"))
        )


def _longest_gap(game, algorithm):
    looks = []
    solve(game, algorithm, deadline_s=8, cancelled=lambda: looks.append(time.perf_counter()))
    return np.diff([*looks, time.perf_counter()]).max()


def run(games):
    overruns(games)
    large_overruns(games)

    game, goal = games.hard_to_solve(16), {"target_epsilon": 1e-12, "deadline_s": 5}
    runs = [solve(game, "ip-lh", arithmetic="exact", seed=seed, **goal) for seed in range(10)]
    reached = [run.elapsed_s for run in runs if run.best.epsilon <= 1e-12]
    print_header("exact ip-lh, 16×16 hard-to-solve", "seeds at ε ≤ 1e-12", "mean", "slowest")
    print_row("10 seeds", len(reached), duration(mean(reached)), duration(max(reached)))

    runs = [solve(game, "ls-v", deadline_s=15) for game in games.hard(100).values()]
    certified = sum(run.best.certified for run in runs)
    print_header("ls-v, hard 100×100", "mean ε", "certified")
    print_row("15 s", small(mean(run.best.epsilon for run in runs)), f"{certified}/{len(runs)}")
