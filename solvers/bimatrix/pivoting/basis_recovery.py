"""From a float equilibrium with no basis, as an LP gives, to bases that can be certified."""

import numpy as np

from solvers.bimatrix.candidate import Basis, PairCandidate
from solvers.bimatrix.game import Game, players
from solvers.core.candidate import Candidate
from solvers.core.payoffs import Payoffs
from solvers.kernels.arrays import Floats
from solvers.linalg.independent import earliest_columns

_PLAYED = 1e-10
_TIGHT = 1e-8


def recover_end_point(game: Game, x: Floats, y: Floats, found_by: str) -> PairCandidate:
    """Crossover: move each strategy to a vertex of its face, so that it stays an equilibrium."""
    x, x_basis = _to_vertex(players(game).column, x, y > _PLAYED)
    y, y_basis = _to_vertex(players(game).row, y, x > 0)
    return Candidate((x, y), found_by, (x_basis, y_basis))


def _to_vertex(opponent: Payoffs, mix: Floats, replies: np.ndarray) -> tuple[Floats, Basis]:
    support = np.flatnonzero(mix > _PLAYED)
    rows = opponent.scaled[support, : opponent.actions]
    point = mix[support] / (mix[support] @ rows).max()
    while True:
        slack = 1 - point @ rows
        order = np.lexsort((slack, ~replies))
        near = order[replies[order] | (slack[order] <= _TIGHT)]
        tight, spanned = earliest_columns(rows, near)
        if len(tight) == len(support):
            break
        direction = _outside(spanned)
        rates = np.concatenate([-direction, direction @ rows])
        rates[len(support) + near] = 0
        values = np.concatenate([point, slack])
        falling = np.flatnonzero(rates > 0)
        first = falling[np.argmin(values[falling] / rates[falling])]
        point = point + values[first] / rates[first] * direction
        played = (point > _PLAYED) & (np.arange(len(point)) != first)
        support, rows, point = support[played], rows[played], point[played]
    full = np.zeros(len(mix))
    full[support] = _refined(rows[:, tight], point)
    return full, Basis(support.tolist(), tight)


def _outside(spanned: Floats) -> Floats:
    """A direction orthogonal to the rows, with a negative entry."""
    axis = np.argmin(np.sum(spanned**2, axis=0))
    direction = spanned[:, axis] @ spanned
    direction[axis] -= 1
    return direction


def _refined(square: Floats, point: Floats) -> Floats:
    exact = np.linalg.solve(square.T, np.ones(len(point)))
    return np.maximum(exact, 0) if exact.max() > 0 else point
