"""`auto` on every class, from arrays to proof, in each version."""

import numpy as np

from benchmarks.measuring import duration, print_header, print_row

_ROUNDS, _QUICK_S = 7, 0.05


def _times(game, trials):
    """The versions take turns, so that a slow spell of the machine falls on both."""
    first = [trial(game.A, game.B)["s"] for trial in trials]
    if max(first) > _QUICK_S:
        return first
    rounds = [[trial(game.A, game.B, repeats=5)["s"] for trial in trials] for _ in range(_ROUNDS)]
    return np.min(rounds, axis=0)


def run(games):
    classes = games.classes() | {"any r, 150": [*games.any_correlation().values()]}
    print_header("class: total time", *games.trials, "ratio")
    for name, members in classes.items():
        totals = np.sum([_times(game, games.trials.values()) for game in members], axis=0)
        print_row(name, *map(duration, totals), f"{totals[0] / totals[-1]:.2f}")
