"""All the equilibria of integer games beside lrsnash, and many of a large game."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measuring import duration, print_header, print_row, timed
from solvers import Game, generators, solve
from tests.support import lrsnash, oracle


def run(games):
    print_header("payoffs 0 to 999", "equilibria", "anynash", "lrsnash", "times faster")
    for size, count in ((15, 3), (18, 2)) if lrsnash.INSTALLED else ():
        for seed in games.seeds(count):
            a, b = np.random.default_rng(seed).integers(1000, size=(2, size, size)).tolist()
            result = solve(Game(a, b), "enumerate", deadline_s=600)
            with tempfile.TemporaryDirectory() as folder:
                peer, known = timed(
                    partial(lrsnash.extreme_equilibria, {"A": a, "B": b}, Path(folder))
                )
            assert result.complete
            assert oracle.listed(result.to_dict()) == known
            times = duration(result.elapsed_s), duration(peer), f"{peer / result.elapsed_s:.0f}"
            print_row(f"{size}×{size}", len(known), *times)

    print_header("uniform, alone", "equilibria", "complete", "time")
    for size in (24, 28):
        result = solve(generators.random(size, games.seed), "enumerate", deadline_s=60)
        print_row(
            f"{size}×{size}", len(result.equilibria), result.complete, duration(result.elapsed_s)
        )

    results = [solve(generators.random(100, s), "enumerate", deadline_s=5) for s in games.seeds(3)]
    print_header("100×100 uniform", "distinct certified equilibria in 5 s")
    print_row("3 games", ", ".join(str(len(result.equilibria)) for result in results))
