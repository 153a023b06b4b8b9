"""Whether a game is symmetric or constant-sum: exactly, or but for rounding."""

from collections.abc import Iterator
from operator import itemgetter

import numpy as np

from solvers.bimatrix.game import Game, matrices_of, players
from solvers.core.errors import InvalidInput
from solvers.core.literals import nearest_float
from solvers.core.number_array import Numbers
from solvers.core.payoffs import Payoffs
from solvers.interrupt import check_cancelled, in_blocks
from solvers.kernels.arrays import Floats

Cell = tuple[int, int]
ROUNDING = 1e-12  # of the payoffs' range; files of normalised payoffs hold to about this


def span_shares(game: Game) -> Floats:
    """The weights that put both players' scaled payoffs back on one scale. The larger is 1."""
    spans = players(game).row.span, players(game).column.span
    return np.array([nearest_float(span / (max(spans) or 1)) for span in spans])


def sums_by_rows(game: Game) -> Iterator[tuple[slice, Floats]]:
    """A + B, shifted, with the wider of their ranges as 1."""
    (row, column), (row_share, column_share) = players(game), span_shares(game)
    for rows in in_blocks(*game.shape):
        yield rows, row_share * _own(row).T[rows] + column_share * _own(column)[rows]


def nonconstant_cell(game: Game, rounding: float = ROUNDING) -> Cell | None:
    """One whose A + B differs from the first cell's by more than rounding."""
    first = span_shares(game) @ [payoffs.scaled[0, 0] for payoffs in players(game)]
    for rows, sums in sums_by_rows(game):
        if cell := _first(np.abs(sums - first) > rounding + _scaling_error(game), rows):
            return cell
    return None


def require_constant_sum(game: Game, algorithm: str, rounding: float = ROUNDING) -> None:
    if cell := nonconstant_cell(game, rounding):
        raise InvalidInput(
            f"{algorithm} needs a constant-sum game, but A + B in row {cell[0] + 1} column "
            f"{cell[1] + 1} differs from A + B in row 1 column 1"
        )


def asymmetric_cell(game: Game) -> Cell | None:
    """One of a square game whose A, scaled, differs from the transposed B by more than rounding."""
    row, column = players(game)
    for rows in in_blocks(*game.shape):
        if cell := _first(
            np.abs(_own(row)[rows] - _own(column)[rows]) > ROUNDING + _scaling_error(game), rows
        ):
            return cell[::-1]
    return None


def _own(payoffs: Payoffs) -> Floats:
    return payoffs.scaled[:, : payoffs.actions]


def _scaling_error(game: Game) -> float:
    return 2 * sum(payoffs.scaling_error for payoffs in players(game))


def _first(marks: np.ndarray, rows: slice) -> Cell | None:
    row, column = divmod(int(marks.argmax()), marks.shape[1])
    return (rows.start + row, column) if marks[row, column] else None


def is_constant_sum(game: Game) -> bool:
    return game.assumed_zero_sum or (
        not nonconstant_cell(game) and sum_to_a_constant(*matrices_of(game))
    )


def is_symmetric(game: Game) -> bool:
    a, b = matrices_of(game)
    return a.equals(b.rearranged(np.transpose))


def is_of_matchups(game: Game) -> bool:
    """Whether it is constant-sum, and so is A plus its transpose."""
    a = matrices_of(game)[0]
    if game.shape[0] != game.shape[1] or asymmetric_cell(game):
        return False
    return is_constant_sum(game) and sum_to_a_constant(a, a.rearranged(np.transpose))


def sum_to_a_constant(*matrices: Numbers) -> bool:
    one, other, *more = matrices
    if not more and one.slots is other.slots is None and np.array_equal(one.floats, -other.floats):
        return True
    sums: set[object] = set()
    for at in range(one.shape[0]):
        check_cancelled()
        rows = (numbers.rearranged(itemgetter(at)).exact() for numbers in matrices)
        sums |= {*map(sum, zip(*rows, strict=True))}
        if len(sums) > 1:
            return False
    return True
