"""A Metropolis walk on pairs of best-response vertices (this project's own method).

Invariant: both vertices stay feasible, so every state is a profile, and only its missing labels
add to ε. Lemke-Howson allows one missing label; the walk allows any number, at a cost in
energy. The loop is in `kernels/walking`.
"""

from pydantic import Field

from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game
from solvers.bimatrix.pivoting.polytopes import float_origins, path_candidates
from solvers.engine.precision import Precision
from solvers.engine.search import Options, Search
from solvers.kernels.arrays import new_record
from solvers.kernels.pivoting.labels import new_labels
from solvers.kernels.vectors.rng import new_rng
from solvers.kernels.walking.walk import WALK_FIELDS, walk


class AnnealOptions(Options):
    heat: float = Field(
        12.0,
        ge=1e-3,
        le=1e6,
        description="The temperature, over the typical change of gap when a label goes missing.",
    )
    label_weight: float = Field(0.4, ge=0, le=100, description="The energy of a missing label.")
    restart: int | None = Field(
        None, ge=1, le=10**15, description="Proposals before a fresh start. Default: 50(m + n)²."
    )


class Anneal(Search):
    saved = ("p", "q", "members", "counts", "kind", "position", "state", "rng")

    def __init__(self, game: Game, options: AnnealOptions, seed: int, precision: Precision) -> None:
        super().__init__()
        self.p, self.q = float_origins(game)
        self._labels = new_labels(sum(game.shape))
        self.members, self.counts, self.kind, self.position = self._labels
        self.rng, self.state = new_rng(seed), new_record(WALK_FIELDS)
        self.state["heat"], self.state["label_weight"] = options.heat, options.label_weight
        self.state["restart"] = options.restart or 50 * sum(game.shape) ** 2

    def work(self) -> list[PairCandidate]:
        best = self.meter["best"]
        solved = walk(self.p, self.q, self._labels, self.state, self.rng, self.meter)
        return path_candidates(self.p, self.q, solved, self.meter["best"] < best, "anneal")
