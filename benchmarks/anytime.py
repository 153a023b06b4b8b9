"""Stopping on time, and the two approximation algorithms on the games they are for."""

from functools import partial
from statistics import mean

from benchmarks.measuring import duration, print_header, print_row, small, timed
from solvers import generators, solve
from solvers.running.registry import ALGORITHMS


def overruns(games):
    game = max(games.hard(150).values(), key=lambda g: solve(g, "lh", deadline_s=1).steps)
    print_header("past a 1 s deadline", "arithmetic", "late by", "stop reason")
    for name, algorithm in ALGORITHMS.items():
        # A hard game is not constant-sum, and lp needs a larger one to last a second.
        suited = generators.zero_sum(800) if name == "lp" else game
        for arithmetic in sorted(set(algorithm.arithmetic) - {"float"}):
            seconds, result = timed(
                partial(solve, suited, name, arithmetic=arithmetic, deadline_s=1)
            )
            print_row(name, arithmetic, duration(max(seconds - 1, 0)), result.stop_reason)


def run(games):
    overruns(games)

    game, goal = games.hard_to_solve(16), {"target_epsilon": 1e-12, "deadline_s": 5}
    runs = [solve(game, "ip-lh", arithmetic="exact", seed=seed, **goal) for seed in range(10)]
    reached = [run.elapsed_s for run in runs if run.best.epsilon <= 1e-12]
    print_header("exact ip-lh, 16×16 hard-to-solve", "seeds at ε ≤ 1e-12", "mean", "slowest")
    print_row("10 seeds", len(reached), duration(mean(reached)), duration(max(reached)))

    runs = [solve(game, "ls-v", deadline_s=60) for game in games.hard(100).values()]
    certified = sum(run.best.certified for run in runs)
    print_header("ls-v, hard 100×100", "mean ε", "certified")
    print_row("60 s", small(mean(run.best.epsilon for run in runs)), f"{certified}/{len(runs)}")
