"""How far ratings can be trusted, and how soon they come."""

import itertools
import os
import statistics
from pathlib import Path

import numpy as np

from benchmarks.measuring import duration, median_time, print_header, print_row
from solvers import Game, solve
from tests.support import leagues

# Entrants, the strength of cycles, the mean matches of a pair, and the leagues to simulate.
_LEAGUES = [(8, 0, 10, 200), (8, 0.4, 10, 200), (8, 0.4, 200, 200), (25, 0.3, 10, 80)]
_LEAGUES += [(60, 0.2, 5, 30), (60, 0.5, 50, 30)]
_BLOTTO = [(38, 34, 3), (36, 36, 3), (14, 13, 4), (9, 8, 5)]  # each side's troops, and the fields


def _blotto(ours, theirs, fields):
    def splits(troops):
        firsts = itertools.product(range(troops + 1), repeat=fields - 1)
        return np.array([(*some, troops - sum(some)) for some in firsts if sum(some) <= troops])

    return np.sign(splits(ours)[:, None] - splits(theirs)).sum(axis=2)


def run(games):
    print_header("entrants, cycles, matches a pair", "90% intervals cover", "error", "raw", "ratio")
    for kind in _LEAGUES:
        held, ours, raw = leagues.trial(*kind, games.seed)
        print_row(kind[:3], f"{held:.1%}", f"{ours:.3f}", f"{raw:.3f}", f"{ours / raw:.2f}")
    print_header("`max-entropy` on Blotto", "time", "optimal")
    for kind in _BLOTTO:
        result = solve(Game(_blotto(*kind)), "max-entropy")
        print_row("{}×{}".format(*result.shape), duration(result.elapsed_s), result.optimal)
    if corpus := os.environ.get("ANYNASH_CORPUS"):
        log, blotto = (Path(corpus, "logs", name) for name in ("llmfao.csv.gz", "blotto.csv"))
        print_header("from the file", *games.trials)
        print_row(log.name, duration(median_time(lambda: solve(Game.read(log), "ratings"))))
        times = (
            statistics.median(
                trial(blotto.read_bytes(), None, algorithm="max-entropy")["s"] for _ in range(7)
            )
            for trial in games.trials.values()
        )
        print_row(blotto.name, *map(duration, times))
