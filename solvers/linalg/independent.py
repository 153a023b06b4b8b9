"""Choosing linearly independent columns of a matrix, by Gram-Schmidt or by elimination."""

import numpy as np

from solvers.forks import no_forks
from solvers.interrupt import check_cancelled, in_blocks
from solvers.kernels.arrays import Floats, Ints

_LEAST_RESIDUAL, _LEAST_PIVOT = 1e-10, 1e-7
_LEAST_SQUARE = 1e-12  # of the largest squared length; below it, downdating has left few digits
_PRIME = 1_125_899_906_842_597  # the last below 2⁵⁰


def earliest_columns(matrix: Floats, candidates: Ints) -> tuple[list[int], Floats]:
    """Each candidate that is independent of earlier ones, and orthonormal rows that span them."""
    chosen: list[int] = []
    span = np.zeros((len(matrix), len(matrix)))
    for column in candidates.tolist():
        rest = _residual(matrix[:, column], span[: len(chosen)])
        if (length := np.linalg.norm(rest)) > _LEAST_RESIDUAL:
            span[len(chosen)] = rest / length
            chosen.append(column)
            if len(chosen) == len(matrix):
                break
    return chosen, span[: len(chosen)]


def column_basis(integers: np.ndarray, floats: Floats, first: int | None = None) -> list[int]:
    """A largest set of independent columns of `integers`. `floats` is a scaled copy, which orders
    them to keep the set well conditioned. Where floats cannot tell the rank, it is found modulo a
    prime."""
    order = _pivoted_columns(floats, first)
    if len(order) == min(floats.shape):
        return order
    with no_forks():
        from flint import nmod_mat  # slow to import

    order += sorted(set(range(floats.shape[1])) - set(order))
    check_cancelled()
    reduced, rank = nmod_mat((integers[:, order] % _PRIME).tolist(), _PRIME).rref()
    chosen: list[int] = []
    for at, column in enumerate(order):
        if len(chosen) < rank and int(reduced[len(chosen), at]):
            chosen.append(column)
    return chosen


def nonsingular_square(matrices: Floats) -> tuple[list[int], list[int]]:
    """The rows and columns of a square that is nonsingular in each of a stack of matrices. Earlier
    rows are preferred. The elimination overwrites the stack."""
    count, height, width = matrices.shape
    rows, columns = list[int](), list[int]()
    for i in range(height if width else 0):
        check_cancelled()
        pivots = np.abs(matrices[:, i]).min(axis=0)
        if pivots[j := int(pivots.argmax())] > _LEAST_PIVOT:
            rows.append(i)
            columns.append(j)
            below = matrices[:, i + 1 :]
            pivot_row = matrices[:, i, None] / matrices[:, i, j, None, None]
            for block in in_blocks(height - i - 1, count * width):
                below[:, block] -= below[:, block, j, None] * pivot_row
    return rows, columns


def _pivoted_columns(matrix: Floats, first: int | None) -> list[int]:
    """Columns, each the farthest from the span of those before it, while floats can tell."""
    squares = np.square(matrix).sum(axis=0)
    least, chosen = _LEAST_SQUARE * squares.max(), list[int]()
    span = np.zeros((min(matrix.shape), len(matrix)))
    while len(chosen) < len(span) and squares.max() > least:
        column = int(squares.argmax()) if chosen or first is None else first
        rest = _residual(matrix[:, column], span[: len(chosen)])
        span[len(chosen)] = rest / np.linalg.norm(rest)
        squares -= np.square(span[len(chosen)] @ matrix)
        squares[column] = 0
        chosen.append(column)
    return chosen


def _residual(vector: Floats, span: Floats) -> Floats:
    """The part of the vector that is orthogonal to the orthonormal rows of `span`."""
    check_cancelled()
    for _ in range(2):  # once is not enough in floats
        vector = vector - (span @ vector) @ span
    return vector
