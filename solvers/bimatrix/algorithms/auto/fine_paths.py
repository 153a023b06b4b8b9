"""Centroid paths in double-doubles, for a game whose equilibria turn on the last digits."""

from solvers.bimatrix.algorithms.auto.centroid import CentroidPath
from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game
from solvers.engine.precision import Precision
from solvers.engine.search import Search

_FIRST_CUTOFF, _GROWTH = 25, 1.4  # pivots for each action
MOST_FAILURES = 2  # paths whose end fails the proof


def cutoff_after(restarts: int, actions: int) -> float:
    return _FIRST_CUTOFF * actions * _GROWTH ** min(restarts, 80)  # it must fit a kernel's integer


class FinePaths(Search):
    """Most such paths are short and a few are very long, so a long one gives way to another."""

    saved = ("restarts", "failures", "path")
    movable = False

    def __init__(self, game: Game, seed: int) -> None:
        super().__init__()
        self._game, self._seed = game, seed
        self.restarts = self.failures = 0

    @property
    def restarts(self) -> int:
        return self._restarts

    @restarts.setter
    def restarts(self, count: int) -> None:
        vars(self).pop("path", None)  # two paths' tables at once would double the peak
        self.path = CentroidPath(self._game, self._seed + count, Precision.FINE)
        self._restarts = count
        self.meter["work_left"] -= 500_000 + 400 * self._game.A.size

    def work(self) -> list[PairCandidate]:
        cutoff = cutoff_after(self.restarts, sum(self._game.shape))
        if self.path.exhausted or self.path.steps >= cutoff:
            self.failures += self.path.exhausted  # a proved end would have ended the run
            self.floats_failed = self.failures > MOST_FAILURES
            self.restarts += 1
            return []
        return self.delegate(self.path)
