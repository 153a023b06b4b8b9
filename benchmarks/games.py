"""Benchmark games: from the corpus that ANYNASH_CORPUS names, or freshly generated."""

import numpy as np

from solvers import Game
from tests.support.games import CORPUS

EASY_CLASSES = ("RandomGame", "GraphicalGame", "PolymatrixGame", "CovariantGame-Zero")
_HARD_COUNTS = {100: 8, 150: 8, 200: 6, 300: 3}


def _covariant(size, r, rng):
    a, noise = rng.standard_normal((2, size, size))
    return Game(a, r * a + (1 - r * r) ** 0.5 * noise)


class Games:
    def __init__(self, fresh_seed):
        self.fresh = fresh_seed is not None or CORPUS is None
        self.seed = fresh_seed or 0
        print(f"Games: {f'generated from seed {self.seed}' if self.fresh else 'the corpus'}.\n")

    def _rng(self, *purpose):
        return np.random.default_rng([self.seed, *purpose])

    def files(self, folder, prefixes=""):
        paths = sorted((CORPUS / folder).iterdir())
        return {
            path.name.split(".")[0]: Game.read(path)
            for path in paths
            if path.name.startswith(prefixes) and path.name != "expected.json"
        }

    def easy(self):
        if not self.fresh:
            return self.files("gamut", EASY_CLASSES)
        rng = self._rng(0)
        uniform = {f"RandomGame_{i}": Game(*rng.random((2, 150, 150))) for i in range(19)}
        return uniform | {f"CovariantGame-Zero_{i}": _covariant(150, 0, rng) for i in range(3)}

    def hard(self, size):
        if not self.fresh:
            return self.files(f"hard-{size}")
        rng = self._rng(size)
        correlations = rng.uniform(-0.85, -0.5, _HARD_COUNTS[size])
        return {f"r={r:.3f}": _covariant(size, r, rng) for r in correlations}
