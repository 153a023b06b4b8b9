"""Ratings with intervals: tables are drawn from the posterior, and each is solved in floats."""

from dataclasses import dataclass

import numpy as np

from solvers.bimatrix.algorithms.auto.first_equilibrium import equilibrium_while
from solvers.bimatrix.algorithms.max_entropy.search import Ratings
from solvers.bimatrix.algorithms.ratings.evidence import Evidence
from solvers.bimatrix.algorithms.ratings.posterior import Posterior
from solvers.bimatrix.game import Game
from solvers.core.rationals import rounded
from solvers.engine.background.channel import Channel
from solvers.engine.search import seeded
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats
from solvers.kernels.small_games.search import FOUND, NOTHING, search_games

_CELLS_AT_ONCE, _MOST_AT_ONCE = 300_000, 250
_PIVOTS_PER_ACTION = 40
_SOLVED, _PLAYED = 1e-7, 1e-9  # a gain, and a probability
_GROWTH = 1.5  # of the draws, between two reports


@dataclass(frozen=True)
class Estimates(Ratings):
    """Estimated ratings. For each row, `played` is its mean probability in equilibrium,
    `chance_played` how often it is played at all, and `intervals` the bounds on its rating. The
    last two are None for a table that is taken as exact."""

    played: list[float]  # type: ignore[misc]
    chance_played: list[float] | None  # type: ignore[misc]
    intervals: list[list[float]] | None  # type: ignore[misc]


@dataclass(frozen=True)
class Sampling:
    """`sign` is -1 for costs, and `total` is A + B."""

    evidence: Evidence
    level: float
    draws: int
    is_scaled: bool
    sign: int
    total: float
    seed: int

    def run(self, channel: Channel) -> None:
        """Its message is the estimates, and the number of draws behind them."""
        posterior, rng, evidence = Posterior(self.evidence), seeded(self.seed), self.evidence
        cells = len(evidence.rows.kept) * len(evidence.columns.kept)
        at_once, wanted = min(_CELLS_AT_ONCE // cells + 1, _MOST_AT_ONCE), self.draws
        wanted = min(wanted, channel.most_steps)
        parts, done, reported = [], 0, 0
        while done < wanted:
            count = min(at_once, wanted - done)
            parts.append(self._rated(evidence.tables(posterior.draw(count, rng))))
            channel.count(done := done + count)
            if done >= min(_GROWTH * reported, wanted):
                channel.send(
                    "message", (self._summed_up(*map(np.vstack, zip(*parts, strict=True))), done)
                )
                reported = done

    def _rated(self, tables: Floats) -> tuple[Floats, Floats, Floats]:
        """For each table: the rows' ratings, the columns' ratings, and the rows' strategy."""
        if self.is_scaled:
            low, span = tables.min(axis=1, keepdims=True), np.ptp(tables, axis=1, keepdims=True)
            tables = np.where(span, (tables - low) / np.where(span, span, 1), self.sign > 0)
        x, y = _minimax(self.sign * tables, self.seed % 2**63)
        total = 0 if self.is_scaled else self.total
        return (tables @ y[..., None])[..., 0], total - (x[:, None] @ tables)[:, 0], x

    def _summed_up(self, of_rows: Floats, of_columns: Floats, x: Floats) -> Estimates:
        rows, columns, tail = self.evidence.rows, self.evidence.columns, (1 - self.level) / 2
        rating, (low, high) = of_rows.mean(axis=0), np.quantile(of_rows, [tail, 1 - tail], axis=0)
        ends = np.stack([np.minimum(low, rating), np.maximum(high, rating)], axis=1)

        def tidy(values: Floats) -> list:
            return np.round(values, 12).tolist()  # so that an even score has no rounding error

        return Estimates(
            tidy(rating[rows.place]),
            tidy(of_columns.mean(axis=0)[columns.place]),
            rows.shared(x.mean(axis=0)),
            (x > _PLAYED).mean(axis=0)[rows.place].tolist(),
            tidy(ends[rows.place]),
        )


def _goes_on() -> bool:
    check_cancelled()
    return True


def _minimax(tables: Floats, seed: int) -> tuple[Floats, Floats]:
    most_pivots = _PIVOTS_PER_ACTION * sum(tables.shape[1:])
    x, y, _, outcomes, measures = search_games(tables, -tables, seed, most_pivots, False)
    is_solved = (outcomes[:, FOUND] != NOTHING) & (measures[:, :, 0].max(axis=1) <= _SOLVED)
    for at in np.flatnonzero(~is_solved):
        exact = equilibrium_while(Game(tables[at]), seed, _goes_on)
        assert exact
        x[at], y[at] = map(rounded, exact)
    return x, y
