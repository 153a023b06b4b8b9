"""DataFrames, known by their shape, so that pandas is never imported."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from solvers.core.labelled import Numbering


def is_frame(matrix: Any) -> bool:
    return hasattr(matrix, "iloc") and hasattr(matrix, "columns")


def frame_labels(axis: Iterable[Any]) -> list[str]:
    names = list(axis)
    if all(type(name) is int and name == at for at, name in enumerate(names)):
        return Numbering(map(str, names))
    return [" ".join(map(str, n)) if isinstance(n, tuple | list) else str(n) for n in names]


def frame_values(frame: Any) -> Any:
    """One array would round large integers beside floats, and widen singles beside doubles."""
    if len(set(map(str, frame.dtypes))) <= 1:
        return frame.to_numpy()
    values = np.empty(frame.shape, object)
    for j in range(frame.shape[1]):
        column = frame.iloc[:, j].to_numpy()
        values[:, j] = list(column.astype(int) if column.dtype == bool else column)
    return values
