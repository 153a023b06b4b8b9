"""Local search over supports, after Ceppi, Gatti, Patrini and Rocco (2010).

A move swaps one action, or adds or removes one for each player. Well-paid actions are the
likeliest to come in.

Invariant: the supports are equally large, and between restarts ε only falls.
"""

import numpy as np
from pydantic import Field

from solvers.bimatrix.algorithms.pns import SupportSearch
from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game
from solvers.engine.precision import Precision
from solvers.engine.search import Options
from solvers.kernels.arrays import new_record, padded
from solvers.kernels.supports.descent import DESCENT_FIELDS, descend_supports
from solvers.kernels.vectors.rng import new_rng

_LARGEST_SUPPORT = 200  # keeps one step to a few milliseconds


class LsPnsOptions(Options):
    max_n: int | None = Field(
        None,
        ge=1,
        le=10**12,
        description="Neighbours tried in vain before a restart. Default: 2(m + n).",
    )


class SupportDescent(SupportSearch):
    saved = ("rows", "columns", "row_appeal", "column_appeal", "state", "rng")

    def __init__(self, game: Game, options: LsPnsOptions, seed: int, precision: Precision) -> None:
        (m, n), largest = game.shape, min(*game.shape, _LARGEST_SUPPORT)
        super().__init__(game, largest)
        self.rows, self.columns = np.arange(m), np.arange(n)
        self.row_appeal, self.column_appeal = np.zeros(padded(m)), np.zeros(padded(n))
        self.state = new_record(DESCENT_FIELDS)
        self.state["largest"], self.state["max_n"] = largest, options.max_n or 2 * (m + n)
        self.rng = new_rng(seed)

    def work(self) -> list[PairCandidate]:
        best = self.meter["best"]
        position = self.rows, self.columns, self.row_appeal, self.column_appeal, self.state
        found = descend_supports(self.row, self.column, *position, self.rng, self.meter)
        return self.candidates(found, self.meter["best"] < best, "ls-pns")
