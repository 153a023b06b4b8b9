"""Relaxed Douglas-Rachford splitting (Lions and Mercier, 1979), used as a search (Elser, Rankenburg
and Thibault, 2007).

An equilibrium lies in two sets that are easy to project onto: the linear equations that give each
action's slack, and the points at which no action has both weight and slack.

Invariant: the point stands still exactly when its projection onto the second is an equilibrium.
"""

import numpy as np
from pydantic import Field

from solvers.algorithms.split.projection import new_side, set_up_side
from solvers.games.errors import InvalidInput
from solvers.games.game import Game, players
from solvers.kernels.arrays import new_record
from solvers.kernels.learning.splitting import (
    COOLING,
    CYCLE_FIELDS,
    FIRST_CRITICAL,
    HEATING,
    HOT,
    KEPT_WEIGHT,
    SLACK,
    WEIGHT,
    split,
)
from solvers.proof.candidate import Candidate
from solvers.searching.approach import SLACK_SCALE, Approach, offer
from solvers.searching.near_miss import Standing
from solvers.searching.piecemeal import Pieces
from solvers.searching.precision import Precision
from solvers.searching.search import Options, seeded

MOST_ACTIONS = 5000  # a player's projection is square in its actions
_FIRST_COOLING = 0.4  # of the later ones, for an early answer
_WORTH_MEASURING = 0.6  # of the residual last measured
_FINISH_CUTOFF = 400


class SplitOptions(Options):
    scale: float = Field(
        SLACK_SCALE, ge=0.01, le=100, description="How much slacks count against weights."
    )
    cooling: int | None = Field(
        None, ge=1, le=10**9, description="Steps from hot to cold. Default: 100 + m + n."
    )

    def check(self, game: Game) -> None:
        if max(game.shape) > MOST_ACTIONS:
            raise InvalidInput(
                f"a player has {max(game.shape)} actions; split takes at most {MOST_ACTIONS}"
            )


class Split(Approach):
    name, is_mirrored = "split", False
    saved = (*Approach.saved, "row_vectors", "column_vectors", "cycle", "measured_residual")

    def __init__(self, game: Game, options: SplitOptions, seed: int, precision: Precision) -> None:
        super().__init__(game, seed)
        self._scale, self._cooling = options.scale, options.cooling or 100 + sum(game.shape)
        row, column = players(game)
        self._sides = [new_side(row)] * 2 if self.is_mirrored else [new_side(row), new_side(column)]
        self.row_vectors, self.column_vectors = (side.vectors for side in self._sides)
        rng = seeded(seed)
        for side in self._sides:
            side.vectors[[WEIGHT, SLACK], : side.actions] = rng.random((2, side.actions))
        self.cycle, self.measured_residual = new_record(CYCLE_FIELDS), np.inf
        self.cycle["phase"], self.cycle["cooling"] = COOLING, 1 + _FIRST_COOLING * self._cooling
        self.cycle["critical"], self.cycle["residual"] = FIRST_CRITICAL, HOT
        self.cycle["mirrored"] = self.is_mirrored

    def set_up(self) -> Pieces[None]:
        (row, column), scale = players(self._game), self._scale
        self._units = [(yield from set_up_side(self._sides[0], row, scale))] * 2
        if not self.is_mirrored:
            self._units[1] = yield from set_up_side(self._sides[1], column, scale)

    def approach(self) -> list[Candidate]:
        row, column = self._sides
        is_near = split(row, column, self.cycle, self.meter)
        if self.cycle["phase"] == HEATING:
            self.cycle["cooling"] = self._cooling
        if is_near:
            self.meter["work_left"] -= self.finish.begin(*self._standings(), _FINISH_CUTOFF)
        elif self.cycle["residual"] > _WORTH_MEASURING * self.measured_residual:
            return []
        self.measured_residual = min(self.measured_residual, float(self.cycle["residual"]))
        kept = [row.vectors[KEPT_WEIGHT], column.vectors[KEPT_WEIGHT]]
        return offer(self._game, self.meter, kept, self.name)

    def _standings(self) -> tuple[Standing, Standing]:
        standings = []
        for side, unit in zip(self._sides, self._units, strict=True):
            weight, slack = side.vectors[[WEIGHT, SLACK], : side.actions].astype(np.float64)
            lead = np.where(weight > slack, np.maximum(weight, 1e-9), np.minimum(-slack, -1e-9))
            standings.append(Standing(lead, unit))
        return standings[0], standings[1]
