"""The largest hard covariant games. An earlier version is given those of up to 1000 actions."""

from statistics import median

from benchmarks.measuring import duration, print_header, print_row
from solvers import generators

_DEADLINE_S = 60
_SETS = {500: (12, (-0.8, -0.7, -0.6, -0.5)), 1000: (12, (-0.7,)), 1500: (8, (-0.7,))}


def run(games):
    print_header("actions", "version", f"certified in {_DEADLINE_S} s", "total", "median")
    for size, (count, correlations) in _SETS.items():
        trials = games.trials if size <= 1000 else {"now": games.trials["now"]}
        results = {version: [] for version in trials}
        for at, seed in enumerate(games.seeds(count)):
            game = generators.covariant(size, seed, correlations[at % len(correlations)])
            for version, trial in trials.items():
                results[version].append(trial(game.A, game.B, deadline_s=_DEADLINE_S))
        for version, found in results.items():
            times, proved = [one["s"] for one in found], sum(one["certified"] for one in found)
            print_row(
                size, version, f"{proved} of {count}", *map(duration, (sum(times), median(times)))
            )
