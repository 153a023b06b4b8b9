"""The measurement behind `auto`'s shares: each member alone, on fresh games."""

from statistics import geometric_mean

from benchmarks.measuring import print_header, print_row
from solvers import generators
from solvers.algorithms.anneal import Anneal, AnnealOptions
from solvers.algorithms.auto.centroid import CentroidPath
from solvers.algorithms.lh import LemkeHowson, LhOptions
from solvers.algorithms.rrlh import RestartedLemkeHowson, RrlhOptions

_SEEDS, _MOST_STEPS = 6, 400_000
_MEMBERS = {
    "rrlh": lambda game, seed: RestartedLemkeHowson(game, RrlhOptions(), seed, False),
    "lh": lambda game, seed: LemkeHowson(game, LhOptions(), seed, False),
    "centroid path": CentroidPath,
    "walk": lambda game, seed: Anneal(game, AnnealOptions(), seed, False),
}


def _steps(search):
    while search.steps < _MOST_STEPS and not search.exhausted:
        if any(candidate.bases for candidate in search.advance(_MOST_STEPS - search.steps)):
            return search.steps
    return _MOST_STEPS


def run(games):
    print_header(f"150 actions: geometric mean steps (solved of {_SEEDS})", *_MEMBERS)
    for r in (-0.95, -0.8, -0.6, -0.4, -0.25, 0):
        cells = []
        for start in _MEMBERS.values():
            steps = [_steps(start(generators.covariant(150, s, r), s)) for s in games.seeds(_SEEDS)]
            cells.append(f"{geometric_mean(steps):,.0f} ({sum(n < _MOST_STEPS for n in steps)})")
        print_row(f"r = {r}", *cells)
