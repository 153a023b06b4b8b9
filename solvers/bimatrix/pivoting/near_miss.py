"""Finishing a near miss: a guess at the supports, then the path that shrinks its residual.

The path is Lemke's, with the residual as its covering vector. Unlike a path from a prior, it starts
at the near miss's own supports, and is over within some tens of pivots.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from solvers.bimatrix.candidate import Basis, PairCandidate
from solvers.bimatrix.game import Game
from solvers.bimatrix.pivoting.polytopes import factor_at, float_origins, path_candidates
from solvers.engine.search import Search, seeded
from solvers.interrupt import in_blocks
from solvers.kernels.arrays import Floats, Ints, new_record
from solvers.kernels.pivoting.path import ENDED, OPEN
from solvers.kernels.pivoting.residual_path import RESIDUAL_FIELDS, shrink_residual
from solvers.kernels.pivoting.vertex import SIZE, Vertex
from solvers.linalg.independent import nonsingular_square

_JITTER = 0.015  # of a typical value; it breaks every tie, and varies the path


class Regrets(NamedTuple):
    """One player's weights and shortfalls at a near miss."""

    margins: Floats  # an action's weight if it seems played, or else minus its shortfall
    shortfall_unit: float  # in scaled payoffs


def factoring_cost(support: int) -> int:
    return 200_000 + 50 * support**2 + support**3 // 5


class NearMissFinish(Search):
    """Exhausted between attempts. `begin` starts one."""

    saved = ("attempts", "p_limit", "q_limit", "p", "q", "p_residual", "q_residual", "path")

    def __init__(self, game: Game, seed: int, found_by: str) -> None:
        super().__init__()
        self.p, self.q = float_origins(game)
        self.p_limit, self.q_limit = self.p.limit, self.q.limit
        self.p_residual, self.q_residual = np.zeros_like(self.p_limit), np.zeros_like(self.q_limit)
        self.path, self.attempts = new_record(RESIDUAL_FIELDS), 0
        self.exhausted, self._seed, self._found_by = True, seed, found_by

    def begin(self, row: Regrets, column: Regrets, cutoff: int, jitter: float = _JITTER) -> int:
        """Returns the estimated nanoseconds that it took."""
        k = likely_support(row, column)
        rows, columns = (np.argsort(-side.margins, kind="stable")[:k] for side in (row, column))
        cost, self.attempts = factoring_cost(k), self.attempts + 1
        if not self._factor(rows, columns):
            cost *= 8
            if not self._factor(*self._independent(rows, columns)):
                return cost
        self._place(row, column, jitter, seeded(self._seed, self.attempts))
        self.path["status"], self.path["length"], self.path["cutoff"] = OPEN, 0, cutoff
        self.exhausted = False
        return cost

    def _place(self, row: Regrets, column: Regrets, jitter: float, rng: Generator) -> None:
        place(self.p, self.p_residual, row, column, jitter, rng)
        place(self.q, self.q_residual, column, row, jitter, rng)

    def _factor(self, rows: Ints, columns: Ints) -> bool:
        basis = Basis(rows.tolist(), columns.tolist())
        return factor_at(self.p, basis) and factor_at(self.q, Basis(*basis[::-1]), twin=self.p)

    def _independent(self, rows: Ints, columns: Ints) -> tuple[Ints, Ints]:
        """As many of the rows and columns as leave both players' matrices nonsingular."""
        k = len(rows)
        both = np.empty((2, k, k))
        for block in in_blocks(k, 4 * k):
            both[0, block] = self.p.matrix[np.ix_(rows[block], columns)]
            both[1, block] = self.q.matrix[np.ix_(columns, rows[block])].T
        kept_rows, kept_columns = nonsingular_square(both)
        return rows[kept_rows], columns[kept_columns]

    def work(self) -> list[PairCandidate]:
        shrink_residual(self.p, self.q, self.p_residual, self.q_residual, self.path, self.meter)
        self.exhausted = bool(self.path["status"] != OPEN)
        return path_candidates(self.p, self.q, self.path["status"] == ENDED, False, self._found_by)


def likely_support(row: Regrets, column: Regrets) -> int:
    played = int(np.count_nonzero(row.margins > 0) + np.count_nonzero(column.margins > 0)) // 2
    return max(1, min(played, len(row.margins), len(column.margins)))


def place(
    v: Vertex, residual: Floats, own: Regrets, other: Regrets, jitter: float, rng: Generator
) -> None:
    """Give the basic variables the near miss's values, and set the limits that make it a vertex."""
    k = v.counters[SIZE]
    support, tight = v.support[:k], v.tight[:k]
    weights, slacks = (
        values + jitter * (values.mean() + 1e-4) * rng.random(len(values))
        for values in (np.maximum(own.margins[support], 0), np.maximum(-other.margins, 0))
    )
    slacks *= other.shortfall_unit
    slacks[tight] = 0
    weights /= weights.sum()
    expected = weights @ v.matrix[support, : v.constraints]
    payoff = expected[tight].mean()
    v.value[:] = 0
    v.value[:k], v.value[v.room : v.room + v.constraints] = weights / payoff, slacks / payoff
    v.limit[: v.constraints] = (expected + slacks) / payoff
    residual[: v.constraints] = v.limit[: v.constraints] - 1
