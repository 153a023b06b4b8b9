"""A table of win rates and its counts, as the wins and matches of pairs of entrants."""

from typing import NamedTuple

import numpy as np

from solvers.bimatrix.algorithms.ratings.entrants import Merged, merged_columns, merged_rows
from solvers.bimatrix.game import Game, matrices_of
from solvers.core.labelled import positions
from solvers.core.number_array import Numbers
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats, Ints

_UNITS = ((0, 1), (0, 100), (-1, 1))  # what a loss and a win are worth
_ROUNDING = 0.0051  # of a share that is given in whole percentages
_AGREEING = 0.9  # of the pairs; published tables have slips


class Evidence(NamedTuple):
    """In a league the rows and columns are the same entrants, and each pair is listed once.
    Otherwise the columns are numbered on from the rows."""

    first: Ints
    second: Ints
    wins: np.ndarray  # of the first; a draw is half of one
    matches: np.ndarray
    rows: Merged
    columns: Merged
    is_league: bool
    unit: tuple[int, int]

    @property
    def entrants(self) -> int:
        return len(self.rows.kept) + (0 if self.is_league else len(self.columns.kept))

    def tables(self, shares: Floats) -> Floats:
        """From rows of a share for each pair, to a stack of tables in the game's own unit."""
        shape = len(shares), len(self.rows.kept), len(self.columns.kept)
        if self.is_league:
            upper, shares = shares, np.full(shape, 0.5)
            shares[:, self.first, self.second] = upper
            shares[:, self.second, self.first] = 1 - upper
        loss, win = self.unit
        return (shares if self.unit == (0, 1) else loss + (win - loss) * shares).reshape(shape)


def evidence_of(game: Game) -> Evidence | None:
    """None unless the payoffs are shares of matches won. The spread of other scores is unknown."""
    payoffs, counts = matrices_of(game)[0], game.counts
    if counts is None or not counts.any():
        return None
    if game.shape[0] == game.shape[1]:
        order = np.array(positions(game.row_labels, game.column_labels) or range(len(counts)))
        square = payoffs.rearranged(lambda table: table[:, order])
        for unit in _UNITS:
            if league := _league(square, counts[:, order], unit):
                columns = Merged(order[league.rows.kept], league.rows.place[np.argsort(order)])
                return league._replace(columns=columns)
    shares, matches = payoffs.floats[counts > 0], counts[counts > 0]
    if shares.min() < 0 or shares.max() > 1:
        return None
    halves = 2 * shares * matches
    if np.any(np.abs(halves - np.rint(halves)) > 2 * _ROUNDING * matches):
        return None
    return _two_sides(payoffs, counts)


def _league(payoffs: Numbers, counts: Ints, unit: tuple[int, int]) -> Evidence | None:
    check_cancelled()
    shares = np.where(counts > 0, payoffs.floats - unit[0], 0) / (unit[1] - unit[0])
    has_both = np.triu((counts > 0) & (counts.T > 0), 1)
    if not has_both.any() or shares.min() < 0 or shares.max() > 1:
        return None
    if np.mean(np.abs(shares + shares.T - 1)[has_both] <= 3 * _ROUNDING) < _AGREEING:
        return None
    matches, alike = np.maximum(counts, counts.T), merged_rows(payoffs).place
    rows = merged_rows(payoffs, np.where(alike[:, None] == alike, 0, matches))
    wins = (
        (shares * counts + (1 - shares.T) * counts.T) / np.maximum(counts + counts.T, 1) * matches
    )
    check_cancelled()
    cells = np.ix_(rows.kept, rows.kept)
    # The draws follow the entrants' order, so that should not depend on the file's.
    rows = rows.sorted_by(wins[cells].sum(axis=1).round(6), matches[cells].sum(axis=1))
    first, second = np.triu_indices(len(rows.kept), 1)
    pairs = rows.kept[first], rows.kept[second]
    return Evidence(first, second, wins[pairs], 1.0 * matches[pairs], rows, rows, True, unit)


def _two_sides(payoffs: Numbers, counts: Ints) -> Evidence:
    rows, columns = merged_rows(payoffs, counts), merged_columns(payoffs, counts)
    wins, cells = np.where(counts > 0, payoffs.floats, 0) * counts, np.ix_(rows.kept, columns.kept)
    rows, columns = (
        side.sorted_by(wins[cells].sum(axis).round(6), counts[cells].sum(axis))
        for side, axis in ((rows, 1), (columns, 0))
    )
    first, second = np.indices((len(rows.kept), len(columns.kept))).reshape(2, -1)
    pairs = rows.kept[first], columns.kept[second]
    second = second + len(rows.kept)
    return Evidence(first, second, wins[pairs], 1.0 * counts[pairs], rows, columns, False, (0, 1))
