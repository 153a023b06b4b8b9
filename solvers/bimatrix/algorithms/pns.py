"""Support enumeration (Porter, Nudelman and Shoham, 2008).

PNS tries every balanced pair of supports before any unbalanced one. Here an action in a support
may have probability zero, and then the balanced pairs suffice even in a degenerate game: the bases
at the end of any Lemke-Howson path are such a pair. So each test is two linear systems, not an LP.

Invariant: no smaller pair of supports than the current one holds an equilibrium.
"""

import numpy as np
from pydantic import Field

from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.pivoting.basis_recovery import recover_end_point
from solvers.core.candidate import Candidate
from solvers.engine.precision import Precision
from solvers.engine.search import Options, Search
from solvers.kernels.arrays import new_record
from solvers.kernels.supports.enumeration import CURSOR_FIELDS, enumerate_supports
from solvers.kernels.supports.pair import new_side


class SupportSearch(Search):
    def __init__(self, game: Game, largest: int) -> None:
        super().__init__()
        self._game = game
        self.row = new_side(players(game).column.scaled, largest)
        self.column = new_side(players(game).row.scaled, largest)

    def candidates(self, found: bool, improved: bool, found_by: str) -> list[PairCandidate]:
        x, y = self.row.kept.copy(), self.column.kept.copy()
        if found:
            return [recover_end_point(self._game, x, y, found_by)]
        return [Candidate((x, y), found_by)] if improved else []


class PnsOptions(Options):
    max_support: int | None = Field(None, ge=1, description="Try no larger supports than this.")


class SupportEnumeration(SupportSearch):
    saved = ("rows", "undominated", "chosen", "cursor")

    def __init__(self, game: Game, options: PnsOptions, seed: int, precision: Precision) -> None:
        self._largest = min(*game.shape, options.max_support or min(game.shape))
        super().__init__(game, self._largest)
        self.rows = self.row.support
        self.undominated, self.chosen = np.zeros((2, game.shape[1]), np.int64)
        self.cursor = new_record(CURSOR_FIELDS)

    def work(self) -> list[PairCandidate]:
        best, position = self.meter["best"], (self.undominated, self.chosen, self.cursor)
        found = enumerate_supports(self.row, self.column, *position, self._largest, self.meter)
        if self.cursor["size"] > self._largest:
            self.exhausted = True
            self.floats_failed = self._largest == min(self._game.shape)  # one always exists
        return self.candidates(found, self.meter["best"] < best, "pns")
