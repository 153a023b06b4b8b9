"""The van den Elzen-Talman system: Lemke's complementarity problem for a game and a prior.

With costs C and D (payoffs reversed and scaled to [1, 2]) and a prior (x̄, ȳ), the variables are
x, y, the two least costs u and v, and last z0. Slack i is complementary to variable i:

    C (y + z0 ȳ) − u ≥ 0      Σx + z0 − 1 ≥ 0
    Dᵀ(x + z0 x̄) − v ≥ 0      Σy + z0 − 1 ≥ 0

A point stands for the profile (x + z0 x̄, y + z0 ȳ).
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from gmpy2 import mpq, mpz

from solvers.bimatrix.candidate import Basis, PairCandidate
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.pivoting.exact_vertex import ExactVertex
from solvers.bimatrix.pivoting.fine_payoffs import new_fine_vertex, write_fine_payoffs
from solvers.bimatrix.pivoting.polytopes import AnyVertex, basis_of, move_to
from solvers.core.candidate import Candidate
from solvers.core.payoffs import Payoffs
from solvers.core.rationals import Weights, probabilities, rounded
from solvers.engine.precision import Precision
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats, aligned_zeros, padded
from solvers.kernels.pivoting.fine_vertex import FineVertex
from solvers.kernels.pivoting.vertex import Vertex, new_vertex


class LemkeSystem:
    def __init__(self, game: Game, precision: Precision) -> None:
        self._game, self._precision = game, precision
        m, n = game.shape
        self._x, self._y = slice(0, m), slice(m, m + n)
        self._u, self._v, self._z0 = m + n, m + n + 1, m + n + 2
        self._limit = [0] * (m + n) + [-1, -1]
        self._exact_row = cache(self._build_exact_row)
        self._float_vertex = self._build_float_vertex() if precision == Precision.FLOAT else None
        self.row_prior, self.column_prior = aligned_zeros(2, padded(self._z0))

    @property
    def first_entering(self) -> int:
        return self._v

    def start(self, x: Weights, y: Weights) -> AnyVertex:
        """The vertex at which z0 = 1."""
        self._prior = x, y
        self.row_prior[self._x], self.column_prior[self._y] = rounded(x), rounded(y)
        vertex: AnyVertex
        prior = (self.row_prior + self.column_prior)[: self._z0]
        if self._precision == Precision.FINE:
            vertex = self._build_fine_vertex(prior)
        elif self._float_vertex is None:
            vertex = ExactVertex(self._exact_row_or_prior, self._z0 + 1, self._limit, mpq(1))
        else:
            vertex = self._float_vertex
            vertex.matrix[self._z0] = prior @ vertex.matrix[: self._z0]
        # Both sums bind at z0 = 1; the lexicographic rule picks the later one.
        move_to(vertex, Basis([self._z0], [self._v]))
        return vertex

    def _build_float_vertex(self) -> Vertex:
        (m, n), x, y = self._game.shape, self._x, self._y
        matrix = aligned_zeros(self._z0 + 1, padded(self._z0))
        np.subtract(players(self._game).column.scaled[:, :n], 3.0, out=matrix[x, y])
        np.subtract(players(self._game).row.scaled[:, :m], 3.0, out=matrix[y, x])
        matrix[x, self._u] = matrix[y, self._v] = -1.0
        matrix[self._u, x] = matrix[self._v, y] = 1.0
        vertex = new_vertex(matrix, self._z0)
        vertex.limit[: self._z0] = self._limit
        return vertex

    def _build_fine_vertex(self, prior: Floats) -> FineVertex:
        x, y, z0 = self._x, self._y, self._z0
        vertex = new_fine_vertex(z0 + 1, np.array(self._limit, np.float64))
        high, low = vertex.high, vertex.low
        for payoffs, own, other in zip(players(self._game), (x, y), (y, x), strict=True):
            write_fine_payoffs(payoffs, -2, high[own, other], low[own, other])
        high[self._u, x] = high[self._v, y] = high[self._u :, z0] = -1.0
        high[x, self._u] = high[y, self._v] = 1.0
        high[: self._u, z0] = high[: self._u, :z0] @ prior
        low[self._u :, z0 + 1] = np.sort(low[self._u :, z0 + 1])[::-1]  # the later sum binds first
        return vertex

    def _build_exact_row(self, variable: int) -> list[mpq]:
        (m, n), row = self._game.shape, [mpq()] * self._z0
        if variable < m:
            row[self._y] = _negative_costs(players(self._game).column, variable)
            row[self._u] = mpq(-1)
        elif variable < m + n:
            row[self._x] = _negative_costs(players(self._game).row, variable - m)
            row[self._v] = mpq(-1)
        elif variable == self._u:
            row[self._x] = [mpq(1)] * m
        else:
            row[self._y] = [mpq(1)] * n
        return row

    def _exact_row_or_prior(self, variable: int) -> Sequence[mpq]:
        if variable != self._z0:
            return self._exact_row(variable)
        row, (x, y) = [mpq()] * self._z0, self._prior
        for action, share in enumerate(probabilities(x) + probabilities(y)):
            if share:
                check_cancelled()
                pairs = zip(row, self._exact_row(action), strict=True)
                row = [total + share * entry if entry else total for total, entry in pairs]
        return row

    def candidate(self, vertex: AnyVertex, ended: bool, found_by: str) -> PairCandidate:
        """The profile at the vertex's kept point."""
        kept, z0 = vertex.kept, vertex.kept[self._z0]
        if self._precision == Precision.EXACT:
            x, y = (
                _mix(kept[part], z0, prior)
                for part, prior in zip((self._x, self._y), self._prior, strict=True)
            )
            return Candidate((x, y), found_by)
        point: Floats = kept[: self._z0] + z0 * (self.row_prior + self.column_prior)[: self._z0]
        bases = self._bases(vertex) if ended else None
        return Candidate((point[self._x], point[self._y]), found_by, bases)

    def _bases(self, vertex: AnyVertex) -> tuple[Basis, Basis]:
        m, support = self._game.shape[0], basis_of(vertex).support
        rows = [i for i in support if i < m]
        columns = [j - m for j in support if m <= j < self._u]
        return Basis(rows, columns), Basis(columns, rows)


def _negative_costs(payoffs: Payoffs, opponent_action: int) -> list[mpq]:
    span = payoffs.span or 1
    return [(payoff - payoffs.low) / span - 2 for payoff in payoffs.against(opponent_action)]


def _mix(own: Floats | Weights, z0: mpz, prior: Weights) -> Weights:
    total = sum(prior)
    return [weight * total + z0 * share for weight, share in zip(own, prior, strict=True)]
