"""Guesses that settle some games at once: a pure equilibrium, and one of full support."""

import numpy as np

from solvers.bimatrix.candidate import Basis, PairCandidate, pure_candidate
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.proof.certificate import candidate_at
from solvers.core.candidate import Candidate
from solvers.engine.search import Search
from solvers.kernels.measuring.pure import next_pure

_MOST_PURE_GUESSES = 10  # more than one is needed only where floats hide a difference
_LARGEST_FLOAT_GUESS, _LARGEST_EXACT_GUESS = 600, 100
_TRUSTED_CONDITION = 1e10


class PureScan(Search):
    saved = ("cell",)

    def __init__(self, game: Game, exact: bool) -> None:
        super().__init__()
        self._game, self._exact = game, exact
        self.cell = -1

    def work(self) -> list[PairCandidate]:
        game, columns = self._game, self._game.shape[1]
        self.meter["steps"] += 1
        (row, column), best_rows = players(game), np.zeros(columns, np.int64)
        self.cell = next_pure(row.scaled, column.scaled, best_rows, self.cell + 1)
        self.exhausted = self.cell < 0 or self.steps >= _MOST_PURE_GUESSES
        if self.cell < 0:  # on a large game, paths take a while to beat the uniform profile
            uniform = Candidate((np.ones(game.shape[0]), np.ones(columns)), "uniform")
            return [] if self._exact else [uniform]
        return [pure_candidate(game.shape, *divmod(self.cell, columns), self._exact)]


class FullSupport(Search):
    """The square hard-to-solve games have exponential paths, and an equilibrium of this kind."""

    def __init__(self, game: Game, exact: bool) -> None:
        super().__init__()
        self._game, self._exact = game, exact

    def work(self) -> list[PairCandidate]:
        self.exhausted = True
        size, sides = self._game.shape[0], players(self._game)[::-1]
        if size != self._game.shape[1] or size > _LARGEST_FLOAT_GUESS:
            return []
        self.meter["steps"] += 1
        everything = Basis(list(range(size)), list(range(size)))
        mixes = []
        for opponent in () if self._exact else sides:
            try:
                inverse = np.linalg.inv(opponent.scaled[:, :size])
            except np.linalg.LinAlgError:
                break
            if not size * np.abs(inverse).max() < _TRUSTED_CONDITION:
                break
            mixes.append(inverse.sum(axis=0))
            if mixes[-1].min() < 0:
                return []
        if len(mixes) == 2:
            return [Candidate((mixes[0], mixes[1]), "full-support", (everything, everything))]
        if size > _LARGEST_EXACT_GUESS:
            return []
        found = candidate_at(self._game, (everything, everything), "full-support")
        return [found] if found else []
