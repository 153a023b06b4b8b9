"""The Lemke-Howson path that drops an artificial action: a near-uniform mix of the real ones.

Like Lemke's path from the uniform prior, it is several times shorter than a real action's path on
hard covariant games. Unlike Lemke's, its pivots cost no more than any other.
"""

import numpy as np

from solvers.algorithms.lh import SinglePath
from solvers.games.game import Game, players
from solvers.kernels.arrays import aligned_zeros, padded
from solvers.kernels.vertex import new_vertex
from solvers.proof.candidate import Candidate
from solvers.searching.search import seeded

_HANDICAP = 1e-7  # the mix is never a best response, so the path ends by ceasing to play it
_JITTER = 0.3


class CentroidPath(SinglePath):
    def __init__(self, game: Game, seed: int) -> None:
        self._mixes_rows = seed % 2 == 0
        own, other = players(game) if self._mixes_rows else players(game)[::-1]
        count = own.actions
        self._mix = 1 + _JITTER * seeded(seed).uniform(-1, 1, count)
        self._mix /= self._mix.sum()

        with_row = aligned_zeros(count + 1, other.scaled.shape[1])
        with_row[:count], with_row[count] = other.scaled, self._mix @ other.scaled
        with_column = aligned_zeros(other.actions, padded(count + 1))
        with_column[:, :count] = own.scaled[:, :count]
        with_column[:, count] = own.scaled[:, :count] @ self._mix - _HANDICAP
        p, q = new_vertex(with_row, other.actions), new_vertex(with_column, count + 1)
        super().__init__(p, q, label=count, exact=False)

    def work(self) -> list[Candidate]:
        return [self._in_the_real_game(candidate) for candidate in super().work()]

    def _in_the_real_game(self, candidate: Candidate) -> Candidate:
        augmented, other, bases = np.asarray(candidate.x), candidate.y, candidate.bases
        own = augmented[:-1] + augmented[-1] * self._mix
        if bases and len(self._mix) in bases[0].support + bases[1].tight:
            bases, self.floats_failed = None, True
        if self._mixes_rows:
            return Candidate(own, other, candidate.found_by, bases)
        return Candidate(other, own, candidate.found_by, bases and (bases[1], bases[0]))
