"""From whatever a caller gives as payoffs to both players' matrices."""

from typing import Any

import numpy as np

from solvers.core.errors import InvalidInput, quoted
from solvers.core.frames import frame_labels, frame_values, is_frame
from solvers.core.labelled import Labelled, aligned, named, positions
from solvers.core.limits import Limits
from solvers.core.literals import (
    BadNumber,
    exact_value,
    float_value,
    is_missing,
    nearest_float,
    shortest_text,
)
from solvers.core.matrix import MORE_PLAYERS, is_list, read_labelled
from solvers.core.names import Labels
from solvers.core.number_array import Numbers
from solvers.interrupt import check_cancelled

PAIRS_OR_MATRICES = (
    "The array was read as pairs of payoffs in the cells. If it is two matrices, [A, B], give "
    "them apart or set layout=blocks."
)


# A; B, or None if nothing says what it is; the labels of the rows and of the columns; and notes.
Bimatrix = tuple[Numbers, Numbers | None, Labels, Labels, list[str]]


def read_bimatrix(A: Any, B: Any, symmetric: bool, missing: Any, limits: Limits) -> Bimatrix:
    if not symmetric and missing is None and (plain := _plain_floats(A, limits)):
        if B is None:
            return plain, None, None, None, []
        if (other := _plain_floats(B, limits)) and A.shape == B.shape:
            return plain, other, None, None, []
    missing, notes = None if missing is None else missing_value(missing, limits), []
    if B is None and holds_pairs(A):
        A, B = split_pairs(A, limits)
        if not isinstance(A, Labelled) and len(A) == 2:
            notes.append(PAIRS_OR_MATRICES)
    a, b = read_labelled("A", A, missing, limits), None
    if B is not None:
        b = read_labelled("B", B, missing, limits)
        if any(a[1:]) or any(b[1:]):
            b, alignment = aligned(a, b, renaming=True)
            labels = (
                named(ours) or named(theirs) for ours, theirs in zip(a[1:], b[1:], strict=True)
            )
            a, notes = Labelled(a.numbers, *labels), alignment
        if a.numbers.shape != b.numbers.shape:
            raise InvalidInput(
                "A is {}×{} but B is {}×{}; both need a row for each of the row player's actions "
                "and a column for each of the column player's".format(
                    *a.numbers.shape, *b.numbers.shape
                ),
                code="shape_mismatch",
                pointer="/B",
            )
    a = Labelled(a.numbers, named(a.rows), named(a.columns))
    if symmetric:
        return _symmetric(a, b, notes)
    return a.numbers, b and b.numbers, a.rows, a.columns, notes


def _plain_floats(matrix: Any, limits: Limits) -> Numbers | None:
    """The usual input, checked in less time than a small game takes to solve."""
    if type(matrix) is not np.ndarray or matrix.ndim != 2 or matrix.dtype != np.float64:
        return None
    if not 0 < matrix.size <= min(limits.max_cells, limits.max_actions):
        return None
    floats = matrix.copy()
    return Numbers(floats) if np.vdot(floats, floats) < np.inf else None


def missing_value(missing: Any, limits: Limits) -> float | str:
    """As a float, if one holds it exactly."""
    is_percentage = isinstance(missing, str) and missing.rstrip().endswith("%")
    try:
        value = exact_value(missing.rstrip("% ") if is_percentage else missing, limits)
        value /= 100 if is_percentage else 1
    except BadNumber as problem:
        raise InvalidInput(f"`missing` {str(problem).partition(';')[0]}") from None
    number = nearest_float(value)
    return number if abs(number) < 1e15 and float_value(number) == value else shortest_text(value)


def _symmetric(a: Labelled, b: Labelled | None, notes: list[str]) -> Bimatrix:
    rows, columns = a.numbers.shape
    if rows != columns:
        raise InvalidInput(f"symmetric needs a square matrix, and this one is {rows}×{columns}")
    if (order := positions(a.rows, a.columns)) and order != sorted(order):
        a, b = a.with_columns(order), b and b.with_columns(order)
        notes.append("The columns were put in the order of the rows, by their labels.")
    transpose = a.transposed().numbers
    if b and not b.numbers.equals(transpose):
        raise InvalidInput("symmetric takes one matrix, but there is a B, and not A's transpose")
    return a.numbers, transpose, a.rows or a.columns, a.columns or a.rows, notes


def holds_pairs(matrix: Any) -> bool:
    if isinstance(matrix, Labelled):
        return holds_pairs(matrix.numbers)
    if isinstance(matrix, np.ndarray) and matrix.dtype != object:
        return matrix.ndim == 3 and matrix.shape[2] == 2
    if is_frame(matrix):
        matrix = matrix.iloc[:1].to_numpy()
    if not (is_list(matrix) and len(matrix) and is_list(first := matrix[0])):
        return False
    return any(map(is_list, first[:2]))  # one of them may be missing


def split_pairs(matrix: Any, limits: Limits) -> tuple[Any, Any]:
    if is_frame(matrix):
        labels = frame_labels(matrix.index), frame_labels(matrix.columns)
        matrix = Labelled(frame_values(matrix), *labels)
    if isinstance(matrix, Labelled):
        a, b = split_pairs(matrix.numbers, limits)
        return matrix._replace(numbers=a), matrix._replace(numbers=b)
    if isinstance(matrix, np.ndarray) and matrix.ndim == 3 and matrix.shape[2] == 2:
        return matrix[..., 0], matrix[..., 1]
    a, b = [], []
    for number, row in enumerate(matrix, 1):
        check_cancelled()
        if not is_list(row):
            raise InvalidInput(f"row {number} is not a list of cells")
        limits.check_shape(number, len(row))
        for column, cell in enumerate(row, 1):
            is_pair = is_list(cell) and len(cell) == 2 and not is_list(cell[0])
            if not (is_pair or (not is_list(cell) and is_missing(cell))):
                raise InvalidInput(
                    f"row {number} column {column} is {quoted(cell)}, not a pair [a, b]; "
                    f"give two matrices as A and B{MORE_PLAYERS}"
                )
        a.append([cell[0] if is_list(cell) else cell for cell in row])
        b.append([cell[1] if is_list(cell) else cell for cell in row])
    return a, b
