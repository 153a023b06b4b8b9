"""Gradient descent from where regret matching has stalled.

It ends at a local minimum, seldom an equilibrium, but gets there before `split` is set up.
"""

import numpy as np

from solvers.bimatrix.algorithms.auto.learning import Learning
from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game
from solvers.bimatrix.pivoting.approach import candidate_if_best
from solvers.engine.portfolio import Member
from solvers.engine.search import Search
from solvers.kernels.arrays import aligned_zeros, new_record
from solvers.kernels.learning.descent import DESCENT_FIELDS, KEPT, TRIAL, VECTORS, descend
from solvers.kernels.learning.regret import KEPT_MIX

_WORTH_OFFERING = 0.8  # of the ε last offered
_STUCK = 1e6  # times the first curvature; only rounding error asks for such short steps


class Descent(Search):
    saved = ("row_vectors", "column_vectors", "state", "offered")

    def __init__(self, game: Game, member: Member) -> None:
        super().__init__()
        learning = member.started()
        assert isinstance(learning, Learning)
        self._game, self._players = game, []
        for learner in learning.learners:
            vectors = aligned_zeros(VECTORS, len(learner.padding), dtype=np.float32)
            vectors[TRIAL] = learner.vectors[KEPT_MIX]
            self._players.append(learner._replace(vectors=vectors))
        self.row_vectors, self.column_vectors = (player.vectors for player in self._players)
        self._first_curvature = max(game.shape) * max(learning.deviations) ** 2
        self.state, self.offered = new_record(DESCENT_FIELDS), np.inf
        self.state["curvature"] = self._first_curvature
        self.state["loss"] = self.state["epsilon"] = np.inf

    def work(self) -> list[PairCandidate]:
        row, column = self._players
        descend(row, column, self.state, self.meter)
        self.exhausted = not 1 / _STUCK < self.state["curvature"] / self._first_curvature < _STUCK
        if not self.state["epsilon"] < self.offered * (1 if self.exhausted else _WORTH_OFFERING):
            return []
        self.offered = float(self.state["epsilon"])
        kept = [row.vectors[KEPT], column.vectors[KEPT]]
        return candidate_if_best(self._game, self.meter, kept, "descent", self.offered)
