"""Checking a caller's payoff matrix and turning it into exact numbers."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from solvers.games.errors import InvalidInput, counted
from solvers.games.interrupt import pulse
from solvers.games.limits import Limits
from solvers.games.number_array import Numbers, concatenate, from_array, from_items


def read_matrix(name: str, matrix: Any, limits: Limits) -> Numbers:
    if isinstance(matrix, Numbers):
        _check_shape(name, matrix.shape, limits)
        return matrix
    if np.ma.is_masked(matrix):
        row, column = np.argwhere(np.atleast_2d(matrix.mask))[0][:2]
        raise InvalidInput(f"{name} row {row + 1} column {column + 1} is masked, not a number")
    if hasattr(matrix, "__array__"):
        return _read_array(name, np.asarray(matrix), limits)
    if not _is_list(matrix):
        raise InvalidInput(f"{name} must be a list of rows")
    rows: list[Numbers] = []
    for number, row in enumerate(matrix, 1):
        pulse()
        if not _is_list(row):
            raise InvalidInput(f"{name} row {number} is not a list of payoffs")
        if not rows:
            _check_shape(name, (len(matrix), len(row)), limits)
        elif len(row) != rows[0].shape[0]:
            raise InvalidInput(
                f"{name} row {number} has {counted(len(row), 'entry', 'entries')}; "
                f"row 1 has {rows[0].shape[0]}"
            )
        rows.append(_read_row(f"{name} row {number}", row, limits))
    if not rows:
        raise InvalidInput(f"{name} is empty: it has no rows")
    return concatenate(rows).rearranged(lambda flat: flat.reshape(len(rows), -1))


def _is_list(item: object) -> bool:
    if isinstance(item, np.ndarray):
        return item.ndim > 0
    return isinstance(item, Sequence) and not isinstance(item, str | bytes)


def _read_row(name: str, row: Any, limits: Limits) -> Numbers:
    read = from_array if isinstance(row, np.ndarray) and row.ndim == 1 else from_items
    return read(row, lambda i: f"{name} column {i + 1}", limits)


def _read_array(name: str, array: Any, limits: Limits) -> Numbers:
    _check_shape(name, array.shape, limits)
    columns = array.shape[1]
    flat = from_array(
        array.ravel(), lambda i: f"{name} row {i // columns + 1} column {i % columns + 1}", limits
    )
    return flat.rearranged(lambda entries: entries.reshape(array.shape))


def _check_shape(name: str, shape: tuple[int, ...], limits: Limits) -> None:
    if len(shape) != 2:
        raise InvalidInput(
            f"{name} has {counted(len(shape), 'dimension')}; a two-player game's matrix has 2"
        )
    if 0 in shape:
        raise InvalidInput(f"{name} is empty: it has no {'columns' if shape[0] else 'rows'}")
    limits.check_shape(*shape)
