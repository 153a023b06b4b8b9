"""The number of matches behind each cell of a game."""

from typing import Any

import numpy as np

from solvers.core.errors import InvalidInput, counted
from solvers.core.frames import frame_labels, is_frame
from solvers.core.labelled import Labelled, named, positions
from solvers.core.limits import Limits
from solvers.core.matrix import read_labelled
from solvers.core.names import Labels
from solvers.kernels.arrays import Ints

MOST_MATCHES = 10**15
_FEW = 30  # matches; a win rate from so few has a standard error of about 9 points


def checked_counts(
    counts: Any, A: Any, shape: tuple[int, int], labels: tuple[Labels, Labels], limits: Limits
) -> Ints:
    """In the order of the game's `labels`. Counts with none of their own are in the order of `A`,
    as it was given. A blank is no matches."""
    numbers, *own = read_labelled("counts", counts, 0.0, limits)
    if not any(map(named, own)) and isinstance(A, Labelled):
        own = [A.rows, A.columns]
    elif not any(map(named, own)) and is_frame(A):
        own = [frame_labels(A.index), frame_labels(A.columns)]
    floats = numbers.floats
    if floats.shape != shape:
        raise InvalidInput("counts is {}×{}, but the game is {}×{}".format(*floats.shape, *shape))
    is_wrong = (floats < 0) | (floats > MOST_MATCHES) | (floats != np.floor(floats))
    if is_wrong.any():
        row, column = np.argwhere(is_wrong)[0]
        raise InvalidInput(
            f"counts row {row + 1} column {column + 1} is {floats[row, column]:g}; "
            "it should be a whole number of matches"
        )
    for axis, (wanted, given) in enumerate(zip(labels, map(named, own), strict=True)):
        if wanted and given:
            if (order := positions(wanted, given)) is None:
                raise InvalidInput(f"counts has other {('row', 'column')[axis]} labels than A")
            floats = floats.take(order, axis)
    whole = floats.astype(np.int64)
    whole.setflags(write=False)
    return whole


def thin_note(counts: Ints) -> str | None:
    is_weighed = np.ones(counts.shape, bool)
    if counts.shape[0] == counts.shape[1] and np.array_equal(counts, counts.T):
        np.fill_diagonal(is_weighed, False)  # an entrant need not play itself
    cells, thin = int(is_weighed.sum()), np.count_nonzero(counts[is_weighed] < _FEW)
    if not thin:
        return None
    return (
        f"{thin} of {counted(cells, 'cell')} rest on fewer than {_FEW} matches, and this answer "
        "takes them as exact. The algorithm `ratings` says how far to trust them."
    )
