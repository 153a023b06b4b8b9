"""Benchmark games: from the corpus that ANYNASH_CORPUS names, or freshly generated."""

import runpy

import numpy as np

from solvers import Game, generators
from tests.support.games import CORPUS
from tests.support.models import MODELS

EASY_CLASSES = ("RandomGame", "GraphicalGame", "PolymatrixGame", "CovariantGame-Zero")
_HARD_COUNTS = {100: 8, 150: 8, 200: 6, 300: 3}


class Games:
    def __init__(self, fresh_seed, trials):
        self.trials = trials
        self.fresh = fresh_seed is not None or CORPUS is None
        self.seed = fresh_seed or 0
        print(f"Games: {f'generated from seed {self.seed}' if self.fresh else 'the corpus'}.\n")

    def seeds(self, count):
        return range(1000 * self.seed, 1000 * self.seed + count)

    def files(self, folder, prefixes=""):
        paths = sorted((CORPUS / folder).iterdir())
        return {
            path.name.split(".")[0]: Game.read(path)
            for path in paths
            if path.name.startswith(prefixes) and path.name != "expected.json"
        }

    def kinds(self):
        """Functions from a size and a generator to A and B: the corpus's, then the tests' own."""
        given = runpy.run_path(str(CORPUS / "field.py"))["KINDS"] if CORPUS else []
        return {kind.__name__: kind for kind in [*given, *MODELS]}

    def classes(self):
        if not self.fresh:
            return by_class(self.files("gamut") | self.files("degenerate"))
        sizes = {"sgc": 99, "travelers-dilemma": 100, "war-of-attrition": 100}
        return {
            name: [generate(sizes.get(name, 150), seed) for seed in self.seeds(3)]
            for name, generate in generators.GENERATORS.items()
            if name not in ("covariant", "hard-to-solve")
        }

    def easy(self):
        if not self.fresh:
            return self.files("gamut", EASY_CLASSES)
        uniform = {f"RandomGame_{s}": generators.random(150, s) for s in self.seeds(19)}
        normal = {f"CovariantGame-Zero_{s}": generators.covariant(150, s, 0) for s in self.seeds(3)}
        return uniform | normal

    def any_correlation(self):
        if not self.fresh:
            return self.files("covariant-rand-150")
        return {f"CovariantGame-Rand_{s}": generators.covariant(150, s) for s in self.seeds(20)}

    def hard_to_solve(self, size):
        if self.fresh:
            return generators.hard_to_solve(size)
        return Game.read(CORPUS / f"htsg/htsg_{size}.json")

    def hard(self, size):
        if not self.fresh:
            return self.files(f"hard-{size}")
        count = _HARD_COUNTS[size]
        correlations = np.random.default_rng([self.seed, size]).uniform(-0.85, -0.5, count)
        pairs = zip(self.seeds(count), correlations, strict=True)
        return {f"r={r:.3f}": generators.covariant(size, seed, r) for seed, r in pairs}


def by_class(games):
    classes = {}
    for name, game in games.items():
        classes.setdefault(name.rsplit("_", 2 if name[-9:].isdigit() else 1)[0], []).append(game)
    return classes
