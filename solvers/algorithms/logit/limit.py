"""The exact equilibrium that the branch is closing in on."""

import numpy as np

from solvers.games.game import Game, players
from solvers.games.payoffs import Payoffs
from solvers.games.profile import Weights, rounded
from solvers.kernels.arrays import Floats
from solvers.proof.affine import Cone, indifference, spread
from solvers.proof.candidate import Basis
from solvers.proof.certificate import candidate_at
from solvers.proof.exact_measures import measure_exactly

_FADED, _STANDING = 1e-9, 1e-5  # no probability may lie between these
_SETTLED = 0.02  # of each probability
_CLOSE = 1e-4
Limit = tuple[Weights, Weights]


def regular_limit(game: Game, mixes: Floats) -> Limit | None:
    """Once the unplayed actions have faded and the rest are all but at an isolated equilibrium,
    the branch goes straight there."""
    x, y = np.split(mixes, [game.shape[0]])
    rows, columns = (np.flatnonzero(mix > _FADED).tolist() for mix in (x, y))
    if len(rows) != len(columns) or mixes[mixes > _FADED].min() < _STANDING:
        return None
    for opponent, own, other, mix in zip(
        players(game)[::-1], (rows, columns), (columns, rows), (x, y), strict=True
    ):
        square = opponent.scaled[np.ix_(own, other)].T
        if not np.linalg.cond(square) < 1e9:
            return None
        weights = np.linalg.solve(square, np.ones(len(own)))
        if np.abs(weights / weights.sum() / mix[own] - 1).max() > _SETTLED:
            return None
    found = candidate_at(game, Basis(rows, columns), Basis(columns, rows), "")
    return _if_equilibrium(game, list(found.x), list(found.y)) if found else None


def any_limit(game: Game, mixes: Floats, shortfalls: Floats) -> Limit | None:
    """In a degenerate game it may lie inside a face, with ties that the branch only nears."""
    (x, y), (row_gaps, column_gaps) = (np.split(v, [game.shape[0]]) for v in (mixes, shortfalls))
    row, column = players(game)
    for faded, tied in ((1e-5, 1e-7), (1e-7, 1e-9), (1e-9, 0), (1e-4, 1e-5)):
        new_x = _exact_near(column, x, x > faded, (y > faded) | (column_gaps < tied))
        new_y = _exact_near(row, y, y > faded, (x > faded) | (row_gaps < tied))
        if new_x and new_y and _if_equilibrium(game, new_x, new_y):
            return new_x, new_y
    return None


def _exact_near(
    opponent: Payoffs, mix: Floats, played: np.ndarray, tied: np.ndarray
) -> Weights | None:
    support = np.flatnonzero(played).tolist()
    cone = Cone(
        indifference(opponent.integers[0], np.flatnonzero(tied).tolist(), support), len(support)
    )
    for weights in cone.points_near(mix[support]):
        if (
            min(weights) >= 0 < max(weights)
            and np.abs(rounded(weights) - mix[support]).max() < _CLOSE
        ):
            return spread(weights, support, len(mix))
    return None


def _if_equilibrium(game: Game, x: Weights, y: Weights) -> Limit | None:
    return (x, y) if measure_exactly(game, x, y, "").certified else None
