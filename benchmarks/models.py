"""Games shaped like those that people bring, from arrays to proof."""

import numpy as np

from benchmarks.measuring import duration, print_header, print_row

_SETTINGS = ((100, 5, 1), (300, 2, 10))  # actions, seeds, deadline


def _slowest(trial, kind, size, seeds, deadline_s):
    slowest = 0
    for seed in seeds:
        result = trial(*kind(size, np.random.default_rng(seed)), deadline_s=deadline_s)
        if not result["certified"]:
            return "unproved"
        slowest = max(slowest, result["s"])
    return duration(slowest)


def run(games):
    titles = (f"{size}, {version}" for size, _, _ in _SETTINGS for version in games.trials)
    print_header("kind: slowest time", *titles)
    for name, kind in games.kinds().items():
        cells = (
            _slowest(trial, kind, size, games.seeds(count), deadline_s)
            for size, count, deadline_s in _SETTINGS
            for trial in games.trials.values()
        )
        print_row(name, *cells)
