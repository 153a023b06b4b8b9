"""Checking a caller's payoff matrix and turning it into exact numbers."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import numpy.ma  # or NumPy imports it at first use, when the caller may be forking

from solvers.core.errors import BadEntry, InvalidInput, counted, pointer_to
from solvers.core.frames import frame_labels, frame_values, is_frame
from solvers.core.labelled import Labelled, checked_labels
from solvers.core.limits import Limits
from solvers.core.literals import is_missing
from solvers.core.number_array import Numbers, concatenate, from_array, from_items
from solvers.interrupt import check_cancelled

MORE_PLAYERS = (
    ". Three or more players make an NPlayerGame, or in JSON a list of their arrays as payoffs"
)


def read_labelled(name: str, matrix: Any, missing: Any, limits: Limits) -> Labelled:
    if isinstance(matrix, Labelled):
        numbers = read_matrix(name, matrix.numbers, missing, limits)
        for side, labels, count in zip(("row", "column"), matrix[1:], numbers.shape, strict=True):
            checked_labels(side, labels, count)
        return matrix._replace(numbers=numbers)
    if is_frame(matrix):
        numbers = read_matrix(name, frame_values(matrix), missing, limits)
        return Labelled(numbers, frame_labels(matrix.index), frame_labels(matrix.columns))
    return Labelled(read_matrix(name, matrix, missing, limits))


def read_matrix(name: str, matrix: Any, missing: Any, limits: Limits) -> Numbers:
    """`missing`, unless it is None, stands in for each blank, dashed or NaN entry."""
    if isinstance(matrix, Numbers):
        _check_shape(name, matrix.shape, limits)
        return matrix
    if np.ma.is_masked(matrix):
        if missing is None:
            row, column = np.argwhere(np.atleast_2d(matrix.mask))[0][:2]
            raise BadEntry(
                f"{name} row {row + 1} column {column + 1} is masked, not a number",
                pointer=pointer_to(name, row, column),
            )
        matrix = np.where(matrix.mask, missing, _as_objects(matrix.data))
    if hasattr(matrix, "__array__"):
        return _read_array(name, _filled(np.asarray(matrix), missing), limits)
    if not is_list(matrix):
        raise InvalidInput(f"{name} must be a list of rows", code="bad_shape", pointer=f"/{name}")
    rows: list[Numbers] = []
    for number, row in enumerate(matrix, 1):
        check_cancelled()
        if not is_list(row):
            raise InvalidInput(
                f"{name} row {number} is not a list of payoffs",
                code="bad_shape",
                pointer=pointer_to(name, number - 1),
            )
        if not rows:
            _check_shape(name, (len(matrix), len(row)), limits)
        elif len(row) != rows[0].shape[0]:
            raise InvalidInput(
                f"{name} row {number} has {counted(len(row), 'entry', 'entries')}; "
                f"row 1 has {rows[0].shape[0]}",
                code="ragged_matrix",
                pointer=pointer_to(name, number - 1),
            )
        rows.append(_read_row(name, number - 1, _filled(row, missing), limits))
    if not rows:
        raise InvalidInput(f"{name} is empty: it has no rows", code="bad_shape", pointer=f"/{name}")
    return concatenate(rows).rearranged(lambda flat: flat.reshape(len(rows), -1))


def _filled(entries: Any, missing: Any) -> Any:
    if missing is None:
        return entries
    if not isinstance(entries, np.ndarray):
        return [missing if is_missing(entry) else entry for entry in entries]
    if entries.dtype == np.float64 and isinstance(missing, float):
        return np.where(np.isnan(entries), missing, entries)
    if entries.dtype.kind in "iub":
        return entries
    objects = _as_objects(entries)
    objects[np.vectorize(is_missing, [bool])(objects)] = missing
    return objects


def _as_objects(array: Any) -> Any:
    is_narrow = array.dtype.kind == "f" and array.itemsize != 8  # widening would add digits
    return (array.astype(str) if is_narrow else array).astype(object)


def is_list(item: object) -> bool:
    if isinstance(item, np.ndarray):
        return item.ndim > 0
    return isinstance(item, Sequence) and not isinstance(item, str | bytes)


def _read_row(name: str, at: int, row: Any, limits: Limits) -> Numbers:
    read = from_array if isinstance(row, np.ndarray) and row.ndim == 1 else from_items
    try:
        return read(row, lambda i: f"{name} row {at + 1} column {i + 1}", limits)
    except BadEntry as error:
        error.pointer = pointer_to(name, at, error.position)
        raise


def _read_array(name: str, array: Any, limits: Limits) -> Numbers:
    _check_shape(name, array.shape, limits)
    columns = array.shape[1]
    try:
        flat = from_array(
            array.ravel(),
            lambda i: f"{name} row {i // columns + 1} column {i % columns + 1}",
            limits,
        )
    except BadEntry as error:
        error.pointer = pointer_to(name, *divmod(error.position, columns))
        raise
    return flat.rearranged(lambda entries: entries.reshape(array.shape))


def _check_shape(name: str, shape: tuple[int, ...], limits: Limits) -> None:
    if len(shape) != 2:
        raise InvalidInput(
            f"{name} has {counted(len(shape), 'dimension')}; a two-player game's matrix has 2"
            + (MORE_PLAYERS if len(shape) > 2 else ""),
            code="bad_shape",
            pointer=f"/{name}",
        )
    if 0 in shape:
        raise InvalidInput(
            f"{name} is empty: it has no {'columns' if shape[0] else 'rows'}",
            code="bad_shape",
            pointer=f"/{name}",
        )
    limits.check_shape(*shape)
