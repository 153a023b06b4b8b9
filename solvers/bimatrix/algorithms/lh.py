"""Lemke-Howson: one path from the artificial equilibrium (Lemke and Howson, 1964).

A vertex of a best-response polytope has a label for each unplayed action and each best reply. From
the origins, drop one label and pivot in P and Q in turn, each time dropping the duplicate label,
until the first is back. The loop is `kernels/pivoting/path.py`.

Invariant: the pair of vertices has every label but the one dropped. With lexicographic ties no
pair repeats, so the path ends, at an equilibrium.
"""

from pydantic import Field

from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game
from solvers.bimatrix.pivoting.polytopes import AnyVertex, origins, path_candidates
from solvers.engine.algorithm import bad_option
from solvers.engine.precision import Precision
from solvers.engine.search import Options, Search
from solvers.kernels.arrays import new_record
from solvers.kernels.pivoting.path import (
    ENDED,
    LOST,
    OPEN,
    PATH_FIELDS,
    UNLIMITED,
    begin,
    follow,
    follow_fine,
    follow_floats,
)


class LhOptions(Options):
    label: int = Field(0, ge=0, description="The label to drop: rows 0…m−1, then columns.")

    def check(self, game: Game) -> None:
        if self.label >= sum(game.shape):
            raise bad_option(
                "label", f"is {self.label}; this game's labels are 0 to {sum(game.shape) - 1}"
            )


class SinglePath(Search):
    """The path that drops `label` at the origins of P and Q."""

    saved = ("p", "q", "path")

    def __init__(self, p: AnyVertex, q: AnyVertex, label: int, precision: Precision) -> None:
        super().__init__()
        self.p, self.q = p, q
        self.path = new_record(PATH_FIELDS)
        self._follow = (follow_floats, follow_fine, follow)[precision]
        self.movable = precision == Precision.FLOAT  # a finer basis takes k pivots to rebuild
        begin(self.path, label, p.variables)

    def work(self) -> list[PairCandidate]:
        best = self.meter["best"]
        self._follow(self.p, self.q, self.path, self.meter, UNLIMITED)
        status = self.path["status"]
        self.exhausted, self.floats_failed = bool(status != OPEN), bool(status == LOST)
        return path_candidates(self.p, self.q, status == ENDED, self.meter["best"] < best, "lh")


class LemkeHowson(SinglePath):
    def __init__(self, game: Game, options: LhOptions, seed: int, precision: Precision) -> None:
        super().__init__(*origins(game, precision), options.label, precision)
