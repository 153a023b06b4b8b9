"""All the equilibria of integer games beside lrsnash, and many of a large game."""

import json
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measuring import duration, print_header, print_row, timed
from solvers import Game, generators, solve
from tests.support import lrsnash, oracle
from tests.support.games import CORPUS


def _beside_lrsnash(name, a, b):
    options = {"max_equilibria": 100_000}
    seconds, result = timed(lambda: solve(Game(a, b), "enumerate", options=options, deadline_s=600))
    with tempfile.TemporaryDirectory() as folder:
        peer, output = timed(partial(lrsnash.run, {"A": a, "B": b}, Path(folder)))
    known = lrsnash.listed(output)
    assert result.complete
    assert oracle.listed(result.to_dict()) == known
    print_row(name, len(known), duration(seconds), duration(peer), f"{peer / seconds:.3g}")


def _contests(games):
    for size, count in ((15, 3), (17, 2)):
        for seed in games.seeds(count):
            a, b = np.random.default_rng(seed).integers(1000, size=(2, size, size)).tolist()
            yield f"{size}×{size}, payoffs 0 to 999", a, b
    if CORPUS:
        game = json.loads(Game.read(CORPUS / "real/savani_15x15_with_32767_eq.txt").to_json())
        for size in (12, 15, 15, 15):
            yield f"Savani's {size}×{size}", *([r[:size] for r in game[k][:size]] for k in "AB")


def run(games):
    print_header("game", "equilibria", "anynash", "lrsnash", "times faster")
    for contest in _contests(games) if lrsnash.INSTALLED else ():
        _beside_lrsnash(*contest)

    print_header("zero-sum", "equilibria", "complete", "time")
    for seed in games.seeds(3):
        seconds, result = timed(partial(solve, generators.zero_sum(200, seed), "enumerate"))
        print_row("200×200", len(result.equilibria), result.complete, duration(seconds))

    print_header("uniform, alone", "equilibria", "complete", "time")
    for size in (24, 28):
        result = solve(generators.random(size, games.seed), "enumerate", deadline_s=60)
        print_row(
            f"{size}×{size}", len(result.equilibria), result.complete, duration(result.elapsed_s)
        )

    results = [solve(generators.random(100, s), "enumerate", deadline_s=5) for s in games.seeds(3)]
    print_header("100×100 uniform", "distinct certified equilibria in 5 s")
    print_row("3 games", ", ".join(str(len(result.equilibria)) for result in results))
