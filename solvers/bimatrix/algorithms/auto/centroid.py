"""The Lemke-Howson path that drops an artificial action: a near-uniform mix of the real ones.

Like Lemke's path from the uniform prior, it is several times shorter than a real action's path on
hard covariant games. Unlike Lemke's, its pivots cost no more than any other.
"""

import numpy as np

from solvers.bimatrix.algorithms.lh import SinglePath
from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.pivoting.fine_payoffs import new_fine_vertex, write_fine_payoffs
from solvers.core.candidate import Candidate
from solvers.core.payoffs import Payoffs
from solvers.engine.precision import Precision
from solvers.engine.search import seeded
from solvers.interrupt import in_blocks
from solvers.kernels.arrays import Floats, aligned_zeros, padded
from solvers.kernels.pivoting.fine_vertex import FineVertex
from solvers.kernels.pivoting.vertex import Vertex, new_vertex
from solvers.kernels.small_games.search import HANDICAP

_JITTER = 0.3


class CentroidPath(SinglePath):
    def __init__(self, game: Game, seed: int, precision: Precision = Precision.FLOAT) -> None:
        self._mixes_rows = seed % 2 == 0
        own, other = players(game) if self._mixes_rows else players(game)[::-1]
        self._mix = 1 + _JITTER * seeded(seed).uniform(-1, 1, own.actions)
        self._mix /= self._mix.sum()
        build = _float_origins if precision == Precision.FLOAT else _fine_origins
        p, q = build(own, other, self._mix)
        super().__init__(p, q, own.actions, precision)

    def work(self) -> list[PairCandidate]:
        return [self._in_the_real_game(candidate) for candidate in super().work()]

    def _in_the_real_game(self, candidate: PairCandidate) -> PairCandidate:
        (weights, other), found_by, bases = candidate
        augmented = np.asarray(weights)
        own = augmented[:-1] + augmented[-1] * self._mix
        if bases and len(self._mix) in bases[0].support + bases[1].tight:
            bases, self.floats_failed = None, True
        if self._mixes_rows:
            return Candidate((own, other), found_by, bases)
        return Candidate((other, own), found_by, bases and (bases[1], bases[0]))


def _float_origins(own: Payoffs, other: Payoffs, mix: Floats) -> tuple[Vertex, Vertex]:
    count = own.actions
    with_row = aligned_zeros(count + 1, other.scaled.shape[1])
    for rows in in_blocks(count, other.actions):
        with_row[:count][rows] = other.scaled[rows]
    with_row[count] = mix @ other.scaled
    with_column = aligned_zeros(other.actions, padded(count + 1))
    for rows in in_blocks(other.actions, count):
        with_column[rows, :count] = own.scaled[rows, :count]
    with_column[:, count] = own.scaled[:, :count] @ mix - HANDICAP
    return new_vertex(with_row, other.actions), new_vertex(with_column, count + 1)


def _fine_origins(own: Payoffs, other: Payoffs, mix: Floats) -> tuple[FineVertex, FineVertex]:
    """The artificial action's payoffs need no low halves: it is gone by the end."""
    count, replies = own.actions, other.actions
    p = new_fine_vertex(count + 1, np.ones(replies))
    q = new_fine_vertex(replies, np.ones(count + 1))
    write_fine_payoffs(other, 1, p.high[:, :count], p.low[:, :count])
    write_fine_payoffs(own, 1, q.high[:count, :replies], q.low[:count, :replies])
    p.high[:, count] = p.high[:, :count] @ mix
    q.high[count, :replies] = mix @ q.high[:count, :replies] - HANDICAP
    return p, q
