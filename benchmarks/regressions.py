"""`auto` on every class, from arrays to proof, in each version."""

import json

import numpy as np

from benchmarks.measuring import duration, print_header, print_row

_ROUNDS, _QUICK_S = 7, 0.05


def _exact_payoffs(game):
    document = json.loads(game.to_json())
    return document["A"], document["B"]


def _times(payoffs, trials):
    """The versions take turns, so that a slow spell of the machine falls on both."""
    first = [trial(*payoffs)["s"] for trial in trials]
    if max(first) > _QUICK_S:
        return first
    rounds = [[trial(*payoffs, repeats=5)["s"] for trial in trials] for _ in range(_ROUNDS)]
    return np.min(rounds, axis=0)


def run(games):
    classes = games.classes() | {"any r, 150": [*games.any_correlation().values()]}
    classes = {name: [(game.A, game.B) for game in members] for name, members in classes.items()}
    classes["hard-to-solve"] = [_exact_payoffs(games.hard_to_solve(n)) for n in range(2, 19, 2)]
    print_header("class: total time", *games.trials, "ratio")
    for name, members in classes.items():
        totals = np.sum([_times(payoffs, games.trials.values()) for payoffs in members], axis=0)
        print_row(name, *map(duration, totals), f"{totals[0] / totals[-1]:.2f}")
