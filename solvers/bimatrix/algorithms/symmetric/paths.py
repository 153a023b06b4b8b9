"""Lemke-Howson on one polytope (Savani and von Stengel, 2006), restarted with a growing cutoff.

Invariant: every action but one is either unplayed or a best reply to the strategy itself.
"""

import numpy as np

from solvers.bimatrix.algorithms.auto.fine_paths import MOST_FAILURES, cutoff_after
from solvers.bimatrix.candidate import Basis, PairCandidate
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.pivoting.fine_payoffs import new_fine_vertex, write_fine_payoffs
from solvers.bimatrix.pivoting.polytopes import AnyVertex, basis_of, origin
from solvers.core.candidate import Candidate
from solvers.core.payoffs import Payoffs
from solvers.engine.precision import Precision
from solvers.engine.search import Search, seeded
from solvers.interrupt import in_blocks
from solvers.kernels.arrays import Floats, aligned_zeros, new_record, padded
from solvers.kernels.pivoting.path import ENDED, LOST, OPEN, PATH_FIELDS, UNLIMITED
from solvers.kernels.pivoting.symmetric_path import (
    follow_symmetric,
    follow_symmetric_fine,
    follow_symmetric_floats,
)
from solvers.kernels.pivoting.vertex import new_vertex
from solvers.kernels.small_games.search import HANDICAP


class SymmetricPaths(Search):
    """In floats each drops an artificial action, a mix of the real ones, as `auto`'s does. The one
    exact path drops a real action, and has no cutoff."""

    saved = ("restarts", "failures", "vertex", "path")

    def __init__(self, game: Game, seed: int, precision: Precision) -> None:
        super().__init__()
        self._payoffs, self._seed, self._precision = players(game).column, seed, precision
        self._follow = (follow_symmetric_floats, follow_symmetric_fine, follow_symmetric)[precision]
        self.path, self.movable = new_record(PATH_FIELDS), precision == Precision.FLOAT
        self.restarts = self.failures = 0

    @property
    def restarts(self) -> int:
        return self._restarts

    @restarts.setter
    def restarts(self, count: int) -> None:
        self._restarts, actions = count, self._payoffs.actions
        if self._precision == Precision.EXACT:
            self.vertex, missing = origin(self._payoffs, Precision.EXACT), self._seed % actions
        else:
            mix = 1 + (0.9 if count else 0.3) * seeded(self._seed, count).uniform(-1, 1, actions)
            self._mix, missing = mix / mix.sum(), actions
            self.vertex = _with_mix(self._payoffs, self._mix, self._precision)
        self.path["status"], self.path["length"] = OPEN, 0
        self.path["missing"] = self.path["pending"] = missing
        self.meter["work_left"] -= 100_000 + 5 * actions**2

    def work(self) -> list[PairCandidate]:
        is_exact, best = self._precision == Precision.EXACT, self.meter["best"]
        cutoff = int(cutoff_after(self.restarts, self._payoffs.actions))
        if self.path["status"] != OPEN or (self.path["length"] >= cutoff and not is_exact):
            self.failures += bool(self.path["status"] != OPEN)  # a proved end ends the run
            self.floats_failed, self.exhausted = self.failures > MOST_FAILURES, is_exact
            self.restarts += 1
            return []
        self._follow(self.vertex, self.path, self.meter, UNLIMITED if is_exact else cutoff)
        ended = self.path["status"] == ENDED
        if self.path["status"] == LOST or not (ended or self.meter["best"] < best):
            return []
        if is_exact:
            return [Candidate((self.vertex.kept, self.vertex.kept), "symmetric")]
        kept, basis = np.asarray(self.vertex.kept), Basis(*map(sorted, basis_of(self.vertex)))
        x = kept[:-1] + kept[-1] * self._mix
        is_real = ended and len(x) not in basis.support + basis.tight
        return [Candidate((x, x.copy()), "symmetric", (basis, basis) if is_real else None)]


def _with_mix(payoffs: Payoffs, mix: Floats, precision: Precision) -> AnyVertex:
    count = payoffs.actions
    if precision == Precision.FINE:
        fine = new_fine_vertex(count + 1, np.ones(count + 1))
        write_fine_payoffs(payoffs, 1, fine.high[:count, :count], fine.low[:count, :count])
        fine.high[:count, count] = fine.high[:count, :count] @ mix
        fine.high[count, : count + 1] = mix @ fine.high[:count, : count + 1] - HANDICAP
        return fine
    matrix = aligned_zeros(count + 1, padded(count + 1))
    for rows in in_blocks(count, count):
        matrix[:count][rows, :count] = payoffs.scaled[rows, :count]
    matrix[count] = mix @ matrix[:count]
    matrix[:, count] = matrix[:, :count] @ mix - HANDICAP
    return new_vertex(matrix, count + 1)
