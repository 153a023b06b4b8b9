"""Relaxed Douglas-Rachford splitting (Lions and Mercier, 1979), used as a search (Elser, Rankenburg
and Thibault, 2007).

An equilibrium lies in two sets that are easy to project onto: the linear equations that give each
action's slack, and the points at which no action has both weight and slack. Each step reflects
through both. `projection.py` sets up the first projection, the loop is in `kernels/learning`, and
`pivoting/near_miss.py` turns a point near both sets into an equilibrium.

Invariant: the point stands still exactly when its projection onto the second is an equilibrium.
"""

import numpy as np
from pydantic import Field

from solvers.bimatrix.algorithms.split.projection import new_side, set_up_side
from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.pivoting.approach import SLACK_SCALE, Approach, candidate_if_best
from solvers.bimatrix.pivoting.near_miss import Regrets
from solvers.core.errors import InvalidInput
from solvers.engine.precision import Precision
from solvers.engine.search import Options, seeded
from solvers.kernels.learning.shorts import CHAINS
from solvers.kernels.learning.splitting import (
    COOLING,
    CYCLE_FIELDS,
    FIRST_CRITICAL,
    HOT,
    SLACK,
    WEIGHT,
    split,
)
from solvers.linalg.piecemeal import Pieces

MOST_ACTIONS = 5000  # a player's projection is square in its actions
_WORTH_MEASURING = 0.6  # of the residual last measured
_FINISH_CUTOFF = 400


class SplitOptions(Options):
    scale: float = Field(
        SLACK_SCALE, ge=0.01, le=100, description="How much slacks count against weights."
    )
    cooling: int | None = Field(
        None, ge=1, le=10**9, description="Steps from hot to cold. Default: 50 + 1.5 (m + n)."
    )

    def check(self, game: Game) -> None:
        if max(game.shape) > MOST_ACTIONS:
            raise InvalidInput(
                f"a player has {max(game.shape)} actions; split takes at most {MOST_ACTIONS}"
            )


class Split(Approach):
    name, is_symmetric = "split", False
    saved = (*Approach.saved, "row_points", "column_points", "cycles", "measured_residual")

    def __init__(self, game: Game, options: SplitOptions, seed: int, precision: Precision) -> None:
        super().__init__(game, seed)
        self._scale = options.scale
        self._cooling = options.cooling or 50 + 3 * sum(game.shape) // 2
        (row, column), rng = players(game), seeded(seed)
        first = new_side(row)
        self._sides = [first, first if self.is_symmetric else new_side(column)]
        self.row_points, self.column_points = (side.vectors[: SLACK + 1] for side in self._sides)
        for side in self._sides:
            side.vectors[: SLACK + 1, :, : side.actions] = rng.random((2, CHAINS, side.actions))
        self.cycles, self.measured_residual = np.zeros(CHAINS, CYCLE_FIELDS), np.inf
        self.cycles["phase"] = COOLING
        self.cycles["critical"], self.cycles["residual"] = FIRST_CRITICAL, HOT

    def set_up(self) -> Pieces[None]:
        (row, column), scale = players(self._game), self._scale
        self._units = [(yield from set_up_side(self._sides[0], row, scale))] * 2
        if not self.is_symmetric:
            self._units[1] = yield from set_up_side(self._sides[1], column, scale)

    def approach(self) -> list[PairCandidate]:
        cycles, (row, column) = self.cycles, self._sides
        if not cycles["is_due"].any():
            split(row, column, cycles, self._cooling, self.is_symmetric, self.meter)
        # The nearest chain of those that are due, or else of all.
        chain = int(np.lexsort((cycles["residual"], -cycles["is_due"]))[0])
        is_due, residual = cycles["is_due"][chain], float(cycles["residual"][chain])
        if not is_due and residual > _WORTH_MEASURING * self.measured_residual:
            return []
        regrets = self._regrets(0, chain), self._regrets(1, chain)
        if is_due:
            cycles["is_due"][chain] = False
            self.meter["work_left"] -= self.finish.begin(*regrets, _FINISH_CUTOFF)
        self.measured_residual = min(self.measured_residual, residual)
        kept = [np.maximum(own.margins, 0) for own in regrets]
        return candidate_if_best(self._game, self.meter, kept, self.name)

    def _regrets(self, player: int, chain: int) -> Regrets:
        side = self._sides[player]
        weight, slack = side.vectors[[WEIGHT, SLACK], chain, : side.actions].astype(np.float64)
        margins = np.where(weight > slack, np.maximum(weight, 1e-9), np.minimum(-slack, -1e-9))
        return Regrets(margins, self._units[player])
