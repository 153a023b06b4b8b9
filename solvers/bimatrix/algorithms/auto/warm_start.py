"""Starting from an earlier answer: a near miss, if the game has changed only a little."""

import numpy as np

from solvers.bimatrix.algorithms.lemke import lemke_from
from solvers.bimatrix.candidate import Basis, PairCandidate
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.pivoting.near_miss import NearMissFinish, Regrets
from solvers.core.candidate import FLOAT_NOISE, Candidate
from solvers.core.lazy import lazy
from solvers.engine.precision import Precision
from solvers.engine.search import Search
from solvers.kernels.arrays import Floats

_JITTERS = (1e-7, 0.003, 0.03)  # the first attempt is as near the prior as ties allow
_PIVOTS_PER_ACTION = 3


class WarmStart(Search):
    """The path that shrinks the prior's residual. It cannot fail in a constant-sum game."""

    saved = ("finish", "is_new")

    def __init__(self, game: Game, x: Floats, y: Floats, seed: int) -> None:
        super().__init__()
        self._game, self._seed, self._prior, self.is_new = game, seed, (x, y), True
        self._regrets, self._still_holds = [], True
        for payoffs, own, other in zip(players(game), (x, y), (y, x), strict=True):
            expected = (other @ payoffs.scaled)[: payoffs.actions]
            shortfalls = own @ expected - expected
            self._still_holds &= bool(shortfalls.min() > -FLOAT_NOISE)
            shortfalls = np.maximum(shortfalls, 1e-12)
            self._regrets.append(Regrets(np.where(own > shortfalls, own, -shortfalls), 1.0))

    @lazy
    def finish(self) -> NearMissFinish:
        return NearMissFinish(self._game, self._seed, "prior")

    def work(self) -> list[PairCandidate]:
        was_new, self.is_new = self.is_new, False
        if was_new and self._still_holds:
            (x, y), (rows, columns) = self._prior, (np.flatnonzero(p).tolist() for p in self._prior)
            if len(rows) == len(columns):
                return [Candidate((x, y), "prior", (Basis(rows, columns), Basis(columns, rows)))]
        if self.finish.exhausted:
            (row, column), jitter = self._regrets, _JITTERS[self.finish.attempts]
            cutoff = 20 + sum(self._game.shape)
            self.meter["work_left"] -= self.finish.begin(row, column, cutoff, jitter)
        candidates = [] if self.finish.exhausted else self.delegate(self.finish)
        self.exhausted = self.finish.exhausted and self.finish.attempts == len(_JITTERS)
        return candidates


class PriorPath(Search):
    """Lemke's path from the prior, given up if it is not short."""

    saved = ("path",)

    def __init__(self, game: Game, x: Floats, y: Floats, precision: Precision) -> None:
        super().__init__()
        self.path = lemke_from(game, x.tolist(), y.tolist(), precision)
        self.movable, self._cutoff = self.path.movable, 20 + _PIVOTS_PER_ACTION * sum(game.shape)

    def work(self) -> list[PairCandidate]:
        candidates = self.delegate(self.path)
        self.exhausted = self.path.exhausted or self.steps > self._cutoff
        return candidates
