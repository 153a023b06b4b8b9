"""The Lemke-Howson path that drops an artificial action: a near-uniform mix of the real ones.

Like Lemke's path from the uniform prior, it is several times shorter than a real action's path on
hard covariant games. Unlike Lemke's, its pivots cost no more than any other.
"""

import numpy as np

from solvers.arrays import aligned_zeros, new_record, padded
from solvers.game import Game
from solvers.kernels.path import ENDED, LOST, OPEN, PATH_FIELDS, UNLIMITED, begin, follow_floats
from solvers.kernels.vertex import new_vertex
from solvers.polytopes import path_candidates
from solvers.search import Candidate, Search, seeded

_HANDICAP = 1e-7  # the mix is never a best response, so the path ends by ceasing to play it
_JITTER = 0.3


class CentroidPath(Search):
    saved = ("p", "q", "path")

    def __init__(self, game: Game, seed: int) -> None:
        super().__init__()
        self._mixes_rows = seed % 2 == 0
        own, other = (game._row, game._column) if self._mixes_rows else (game._column, game._row)
        count = own.actions
        self._mix = 1 + _JITTER * seeded(seed).uniform(-1, 1, count)
        self._mix /= self._mix.sum()

        with_row = aligned_zeros(count + 1, other.scaled.shape[1])
        with_row[:count], with_row[count] = other.scaled, self._mix @ other.scaled
        with_column = aligned_zeros(other.actions, padded(count + 1))
        with_column[:, :count] = own.scaled[:, :count]
        with_column[:, count] = own.scaled[:, :count] @ self._mix - _HANDICAP
        self.p, self.q = new_vertex(with_row, other.actions), new_vertex(with_column, count + 1)
        self.path = new_record(PATH_FIELDS)
        begin(self.path, count, count + 1)

    def work(self) -> list[Candidate]:
        best = self.meter["best"]
        follow_floats(self.p, self.q, self.path, self.meter, UNLIMITED)
        status = self.path["status"]
        self.exhausted, self.floats_failed = bool(status != OPEN), bool(status == LOST)
        found = path_candidates(self.p, self.q, status == ENDED, self.meter["best"] < best, "lh")
        return [self._in_the_real_game(candidate) for candidate in found]

    def _in_the_real_game(self, candidate: Candidate) -> Candidate:
        augmented, other, bases = np.asarray(candidate.x), candidate.y, candidate.bases
        own = augmented[:-1] + augmented[-1] * self._mix
        if bases and len(self._mix) in bases[0].support + bases[1].tight:
            bases, self.floats_failed = None, True
        if self._mixes_rows:
            return Candidate(own, other, candidate.found_by, bases)
        return Candidate(other, own, candidate.found_by, bases and (bases[1], bases[0]))
