"""`split` with one side standing for both players, at half the cost of a step."""

from numpy.random import Generator

from solvers.bimatrix.algorithms.split.search import Split, SplitOptions
from solvers.bimatrix.candidate import Basis
from solvers.bimatrix.game import Game
from solvers.bimatrix.pivoting.near_miss import NearMissFinish, Regrets, place
from solvers.bimatrix.pivoting.polytopes import factor_at
from solvers.engine.precision import Precision
from solvers.kernels.arrays import Ints


class _SymmetricFinish(NearMissFinish):
    def __init__(self, game: Game, seed: int, found_by: str) -> None:
        super().__init__(game, seed, found_by)
        self.q, self.path["mirrored"] = self.p, True

    def _factor(self, rows: Ints, columns: Ints) -> bool:
        return factor_at(self.p, Basis(rows.tolist(), rows.tolist()))

    def _place(self, row: Regrets, column: Regrets, jitter: float, rng: Generator) -> None:
        place(self.p, self.p_residual, row, row, jitter, rng)


class SymmetricSplit(Split):
    name, is_symmetric = "symmetric", True

    def __init__(self, game: Game, seed: int) -> None:
        super().__init__(game, SplitOptions(), seed, Precision.FLOAT)
        self.finish = _SymmetricFinish(game, seed, self.name)
