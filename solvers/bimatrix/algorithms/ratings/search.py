"""Each entrant's expected payoff against the equilibrium field, estimated from counts of matches.

`evidence.py` reads the table as wins and matches, with copies merged by `entrants.py`.
`sampling.py` draws true tables from `posterior.py` and solves each, and the spread of the results
gives the intervals. A table with no counts of wins is rated by `as_given.py`.

Invariant: nothing here is proved, so `best` stays null and the remark calls it an estimate.
"""

from functools import partial
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from solvers.bimatrix.algorithms.max_entropy.search import ROUNDING, Rated, scales_note
from solvers.bimatrix.algorithms.ratings.as_given import rate_as_given
from solvers.bimatrix.algorithms.ratings.evidence import Evidence, evidence_of
from solvers.bimatrix.algorithms.ratings.sampling import Estimates, Sampling
from solvers.bimatrix.game import Game
from solvers.bimatrix.structure import require_constant_sum
from solvers.core.errors import counted, quoted
from solvers.core.names import name_of
from solvers.engine.background.channel import BackgroundTask
from solvers.engine.background.search import BackgroundSearch
from solvers.engine.precision import Precision
from solvers.engine.search import Options

_FEW_MATCHES, _SMALL_SHARE = 10, 0.1  # in all, and of the median entrant's
_MOST_NAMED = 5


class RatingsOptions(Options):
    level: float = Field(
        0.9, gt=0, lt=1, description="How often an interval holds the true rating."
    )
    draws: int = Field(1000, ge=1, le=100_000, description="The tables to draw and solve.")
    scale: Literal["none", "columns"] = Field(
        "none", description="`columns` puts each column on a scale from 0 to 1 first."
    )
    can_race: ClassVar[bool] = False

    def check(self, game: Game) -> None:
        require_constant_sum(game, "ratings", ROUNDING)


class Rate(BackgroundSearch):
    def __init__(
        self, game: Game, options: RatingsOptions, seed: int, precision: Precision
    ) -> None:
        super().__init__(game)
        self._options, self._seed, self._evidence = options, seed, evidence_of(game)
        self._findings, self._drawn, self._reports = Rated(), 0, 0
        self._scales_note = scales_note(game) if options.scale == "none" else None

    def fits_a_thread(self) -> bool:
        """Long fractions do not slow a search in floats."""
        if self._evidence:
            return self._evidence.entrants**2 <= self.most_cells_on_thread
        return super().fits_a_thread()

    def task(self) -> BackgroundTask:
        game, options, is_scaled = self._game, self._options, self._options.scale == "columns"
        if not self._evidence:
            return partial(rate_as_given, game, is_scaled, self._seed)
        sign, total = -1 if game.minimize else 1, float(np.mean(game.A + game.B))
        about = options.level, options.draws, is_scaled, sign, total, self._seed
        return Sampling(self._evidence, *about).run

    def on_message(self, message: tuple[Estimates, int]) -> None:
        self._findings, self._drawn = Rated(ratings=message[0]), message[1]
        self._reports += 1  # a table that is taken as exact is rated twice, with no draws
        self.merit = self._drawn, self._reports

    def findings(self) -> Rated:
        return self._findings

    def remark(self) -> str | None:
        if not self._findings.ratings:
            return "There was not time for a first estimate."
        return " ".join(filter(None, [*self._caveats(), self._scales_note]))

    def _caveats(self) -> list[str | None]:
        if not self._evidence:
            lack = "it has no counts" if self._game.counts is None else "it holds no win rates"
            return [
                "These ratings are estimates that take the table as exact. "
                f"They have no intervals, since {lack}."
            ]
        matches = f"{self._evidence.matches.sum():,.0f}"
        return [
            f"These ratings are estimates, not proved, from {matches} matches and "
            f"{counted(self._drawn, 'draw')} of the true table. "
            f"An interval holds the true rating with a chance of {100 * self._options.level:.4g}%.",
            _thin_note(self._game, self._evidence),
        ]


def _thin_note(game: Game, evidence: Evidence) -> str | None:
    totals = sum(np.bincount(side, evidence.matches, evidence.entrants) for side in evidence[:2])
    totals = np.asarray(totals)[evidence.rows.place]
    thin = np.flatnonzero(totals < max(_FEW_MATCHES, _SMALL_SHARE * np.median(totals)))
    named = [
        f"{quoted(name_of(game.row_labels, 'row', at))} "
        f"({counted(int(totals[at]), 'match', 'matches')})"
        for at in sorted(thin.tolist(), key=totals.__getitem__)[:_MOST_NAMED]
    ]
    more = f" and {len(thin) - _MOST_NAMED} more" if len(thin) > _MOST_NAMED else ""
    return f"Thinly measured: {', '.join(named)}{more}." if named else None
