"""The certificate's time: from the end point in floats to the end of the job. Then `interval`."""

import json
from functools import partial

from benchmarks.measuring import duration, print_header, print_row, small, timed
from solvers import generators, solve


def run(games):
    certificates(games)
    enclosures(games)


def certificates(games):
    print_header("zero-sum game", "version", "support", "proof", "from arrays to proof")
    for size, repeats in ((400, 3), (1000, 1)):
        game = generators.zero_sum(size, games.seed)
        for version, trial in games.trials.items():
            result = trial(game.A, game.B, repeats=repeats, deadline_s=120)
            assert result["certified"]
            ended = next(at for at, epsilon in result["points"] if epsilon < 1e-12)
            times = result["solving_s"] - ended, result["s"]
            print_row(size, version, result["support"], *map(duration, times))


def enclosures(games, repeats=5):
    """The arithmetics take turns, so that a change in the machine's speed falls on each."""
    print_header("zero-sum game", "arithmetic", "solve", "times `float`", "radius", "reply")
    for size, modes in ((1000, ("float", "interval", "auto")), (2000, ("float", "interval"))):
        call = partial(solve, generators.zero_sum(size, games.seed), deadline_s=60)
        rounds = [[timed(partial(call, arithmetic=mode)) for mode in modes] for _ in range(repeats)]
        medians = [
            sorted(runs, key=lambda run: run[0])[repeats // 2] for runs in zip(*rounds, strict=True)
        ]
        for mode, (seconds, result) in zip(modes, medians, strict=True):
            assert result.stop_reason == "equilibrium"
            assert result.best.certified == (mode != "float")
            radius = small(result.best.radius) if result.best.certified else "–"
            reply = f"{len(json.dumps(result.to_dict())) / 1000:,.0f} kB"
            print_row(
                size, mode, duration(seconds), f"{seconds / medians[0][0]:.2f}", radius, reply
            )
