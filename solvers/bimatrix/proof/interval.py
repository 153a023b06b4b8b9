"""From the bases at the end of a float search to what `enclosure.py` needs for a proof."""

import numpy as np
from gmpy2 import mpz

from solvers.bimatrix.candidate import Bases, PairCandidate
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.proof.enclosure import LARGEST_RADIUS, Ties, enclosed
from solvers.bimatrix.structure import asymmetric_cell
from solvers.core.payoffs import Payoffs
from solvers.core.profile import Profile
from solvers.core.rationals import Weights
from solvers.interrupt import in_blocks
from solvers.kernels.arrays import Floats
from solvers.linalg.affine import spread
from solvers.linalg.piecemeal import all_at_once, invert

_LARGEST_EXACT_SUPPORT = 64  # up to which the exact proof takes only milliseconds
_DENOMINATOR = 10**18  # fine enough that ε is no more than it was in floats
_LEAST_WEIGHT = 1000  # less could be rounding
_SAME_ENTRY = 1e-14
_MOST_OFFSET = 10**4  # of the payoffs, in spans; more leaves too few digits


def is_worth_enclosing(bases: Bases) -> bool:
    return len(bases[0].support) == len(bases[1].support) > _LARGEST_EXACT_SUPPORT


@np.errstate(all="ignore")
def enclose(game: Game, rows: list[int], columns: list[int], found_by: str) -> Profile | None:
    """A profile in short decimals, with an equilibrium on these supports proved to be near it."""
    rows, columns = sorted(rows), sorted(columns)
    row, column = Ties(players(game).row, rows, columns), Ties(players(game).column, columns, rows)
    if (row_inverse := _inverse(row.matrix)) is None:
        return None
    if (column_inverse := _inverse_beside(column.matrix, row.matrix, row_inverse)) is None:
        return None
    x, y = _short_mix(column, column_inverse), _short_mix(row, row_inverse)
    if not (x and y):
        return None
    if rows == columns and game.shape[0] == game.shape[1] and not asymmetric_cell(game):
        y = x  # rounding must not part them
    return enclosed(game, x, y, [(row, row_inverse), (column, column_inverse)], found_by)


def _inverse(matrix: Floats) -> Floats | None:
    return all_at_once(invert(_times(1, matrix)))


def _inverse_beside(matrix: Floats, known: Floats, inverse: Floats) -> Floats | None:
    """In a constant-sum or a symmetric game, one player's inverse gives the other's."""
    if _is_multiple(matrix, -1, known.T):
        return _times(-1, inverse.T)
    return inverse if _is_multiple(matrix, 1, known) else _inverse(matrix)


def _is_multiple(matrix: Floats, sign: int, other: Floats) -> bool:
    gaps = (np.abs(matrix[rows] - sign * other[rows]).max() for rows in in_blocks(*matrix.shape))
    return all(gap <= _SAME_ENTRY for gap in gaps)


def _times(sign: int, matrix: Floats) -> Floats:
    product = np.empty(matrix.shape)
    for rows in in_blocks(*matrix.shape):
        product[rows] = sign * matrix[rows]
    return product


def _short_mix(ties: Ties, inverse: Floats) -> Weights | None:
    """The opponent's mix that makes the ties, rounded so that it still adds up to 1."""
    solution = inverse[:, -1].copy()
    for _ in range(2):
        residual = ties.matrix @ solution
        residual[-1] -= 1
        solution -= inverse @ residual
    shares = solution[:-1] / solution[:-1].sum() * _DENOMINATOR
    if not shares.min() >= _LEAST_WEIGHT:
        return None
    weights = shares.astype(np.int64)
    each, extra = divmod(_DENOMINATOR - int(weights.sum()), len(weights))
    weights[np.argsort(weights - shares)[:extra]] += 1
    listed = [mpz(weight + each) for weight in weights.tolist()]
    return spread(listed, ties.other, ties.payoffs.opponent_actions)


def is_likely_enclosed(game: Game, candidate: PairCandidate) -> bool:
    """Whether an end point is large, and as far as floats can tell has no ties. It is quick."""
    (x, y), _, bases = candidate
    if not (isinstance(x, np.ndarray) and isinstance(y, np.ndarray) and bases):
        return False
    (row, column), rows, columns = players(game), bases[0].support, bases[1].support
    return (
        is_worth_enclosing(bases)
        and _is_clear(row, rows, columns, y / y.sum())
        and _is_clear(column, columns, rows, x / x.sum())
    )


def _is_clear(payoffs: Payoffs, own: list[int], other: list[int], mix: Floats) -> bool:
    if not (1e-290 < payoffs.span < 1e300 and abs(payoffs.low) < _MOST_OFFSET * payoffs.span):
        return False
    earned = (mix @ payoffs.scaled)[: payoffs.actions]
    lead = earned[own].min() - np.delete(earned, own).max(initial=0)
    return bool(min(lead, mix[other].min()) > LARGEST_RADIUS)
