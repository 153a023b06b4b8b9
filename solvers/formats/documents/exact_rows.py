"""Exact numbers as the rows that a writer prints."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solvers.core.literals import EXACT_INTEGERS
from solvers.core.number_array import Numbers
from solvers.interrupt import check_cancelled


def exact_rows(numbers: Numbers) -> Iterator[list[Any]]:
    """A row of whole numbers has integers, and a number that no float holds is text."""
    stride = 1 + 2**14 // numbers.shape[1]
    for start in range(0, numbers.shape[0], stride):
        check_cancelled()
        floats = numbers.floats[start : start + stride]
        is_whole = ((np.abs(floats) < EXACT_INTEGERS) & (floats == np.rint(floats))).all(axis=1)
        integers = iter(floats[is_whole].astype(np.int64).tolist())
        others = iter(floats[~is_whole].tolist())
        rows = [next(integers if whole else others) for whole in is_whole.tolist()]
        if numbers.slots is not None:
            for i, j in np.argwhere(numbers.slots[start : start + stride] >= 0).tolist():
                rows[i][j] = numbers.literals[numbers.slots[start + i, j]]
        yield from rows
