"""The time to the first equilibrium, and to one that is undominated or sequential."""

from functools import partial
from statistics import median

import numpy as np

from benchmarks.measuring import duration, print_header, print_row, timed
from solvers import generators, solve, solve_many

_EFFORTS, _RUNS, _MANY = ("never", "try", "always"), 5, 20_000
_TREES = {
    "Leduc": generators.leduc_poker,
    "Leduc, 5% rake": partial(generators.leduc_poker, rake=0.05),
    "liar's dice, 4 sides": partial(generators.liars_dice, 4),
}


def _tree(build, refine):
    seconds, result = timed(partial(solve, build(), options={"refine": refine}, deadline_s=120))
    return seconds, result.sequential


def _stack(a, b, refine):
    seconds, results = timed(partial(solve_many, a, b, options={"refine": refine}))
    return seconds / len(a), np.mean([result.undominated for result in results])


def _print(title, measure):
    """The efforts take turns, so a slow spell falls on all."""
    runs = [[measure(refine) for refine in _EFFORTS] for _ in range(_RUNS)]
    cells = (zip(*own, strict=True) for own in zip(*runs, strict=True))
    print_row(title, *(f"{duration(median(times))}, {min(share):.1%}" for times, share in cells))


def run(games):
    print_header("time, and share refined", *_EFFORTS)
    for size, most in ((3, 2), (10, 3)):
        a, b = np.random.default_rng(games.seed).integers(0, most + 1, (2, _MANY, size, size))
        _print(f"each of many {size}×{size}, integers from 0 to {most}", partial(_stack, a, b))
    for title, build in _TREES.items():
        _print(title, partial(_tree, build))
