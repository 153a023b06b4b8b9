"""A symmetric equilibrium, which every symmetric game has (Nash, 1951).

Both players then have the same polytope, so one vertex stands for both. `paths.py` and `split.py`
take turns to search it, and `rounding.py` deals with a game that is only nearly symmetric.

Invariant: every profile offered has x = y. Only the column player's payoffs are read.
"""

from functools import partial

import numpy as np

from solvers.bimatrix.algorithms.auto.progress import SHORT_PATH
from solvers.bimatrix.algorithms.portfolio import PairPortfolio
from solvers.bimatrix.algorithms.split.projection import set_up_cost
from solvers.bimatrix.algorithms.split.search import MOST_ACTIONS
from solvers.bimatrix.algorithms.symmetric.paths import SymmetricPaths
from solvers.bimatrix.algorithms.symmetric.split import SymmetricSplit
from solvers.bimatrix.candidate import PairCandidate, pure_candidate
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.structure import asymmetric_cell
from solvers.core.candidate import Candidate
from solvers.core.errors import InvalidInput
from solvers.engine.portfolio import Member
from solvers.engine.precision import Precision
from solvers.engine.search import Options, Search
from solvers.kernels.vectors.meter import QUANTUM_NS


class SymmetricOptions(Options):
    """This algorithm has no options."""

    def check(self, game: Game) -> None:
        if game.shape[0] != game.shape[1]:
            raise InvalidInput(
                "symmetric needs a square game, and this one is {}×{}".format(*game.shape)
            )
        if cell := asymmetric_cell(game):
            row, column = cell[0] + 1, cell[1] + 1
            hint = "; if B is the transpose of A, set symmetric=true"
            raise InvalidInput(
                f"symmetric needs the players to face the same payoffs, but A in row {row} column "
                f"{column} does not match B in row {column} column {row}"
                + (hint if game.assumed_zero_sum else "")
            )


class _Diagonal(Search):
    def __init__(self, game: Game) -> None:
        super().__init__()
        self._game = game

    def work(self) -> list[PairCandidate]:
        scaled, shape = players(self._game).column.scaled, self._game.shape
        self.exhausted, self.meter["steps"] = True, 1
        stable = np.flatnonzero(np.diagonal(scaled) == scaled.max(axis=1)).tolist()
        uniform = Candidate((np.ones(shape[0]), np.ones(shape[0])), "uniform")
        return [pure_candidate(shape, at, at, exact=False) for at in stable[:1]] or [uniform]


class Symmetric(PairPortfolio):
    def __init__(self, game: Game, seed: int) -> None:
        members = {"pure": Member(partial(_Diagonal, game))}
        members["paths"] = Member(partial(SymmetricPaths, game, seed, Precision.FLOAT))
        members["split"] = Member(partial(SymmetricSplit, game, seed))
        super().__init__(members)
        self._shape = game.shape

    def choose(self) -> str | None:
        paths, actions = self.members["paths"], self._shape[0]
        if not self.members["pure"].exhausted:
            return "pure"
        self.floats_failed |= paths.failed
        if paths.spent < QUANTUM_NS + set_up_cost(self._shape) // 2 or actions > MOST_ACTIONS:
            return "paths"
        is_short = paths.started().steps < SHORT_PATH * actions
        return self.fairest({"paths": 4 if is_short else 0.3, "split": 4})


def start_symmetric(game: Game, options: Options, seed: int, precision: Precision) -> Search:
    if precision == Precision.FLOAT:
        return Symmetric(game, seed)
    return SymmetricPaths(game, seed, precision)
