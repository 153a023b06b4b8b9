"""A game's distinct entrants. Entering one twice must move no rating."""

from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from solvers.core.number_array import Numbers
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats, Ints


class Merged(NamedTuple):
    kept: Ints  # one action of each set of copies
    place: Ints  # for each action, its position among those

    def shared(self, mix: Floats) -> list[float]:
        """Copies split their weight evenly."""
        return (mix / np.bincount(self.place))[self.place].tolist()

    def sorted_by(self, *keys: Floats) -> "Merged":
        order = np.lexsort(keys)
        return Merged(self.kept[order], np.argsort(order)[self.place])


def merged_rows(payoffs: Numbers, counts: Ints | None = None) -> Merged:
    """Rows are copies if their payoffs are exactly equal, and so are their counts."""
    parts: list[np.ndarray] = [payoffs.floats + 0.0]
    if counts is not None:
        parts.append(counts)
    if payoffs.slots is not None:
        values: dict[mpq, int] = {}
        same = []
        for text in payoffs.literals:
            check_cancelled()
            same.append(values.setdefault(mpq(text), len(values)))
        parts.append(np.array([*same, -1])[payoffs.slots])
    seen: dict[bytes, int] = {}
    place = []
    for row in zip(*parts, strict=True):
        check_cancelled()
        place.append(seen.setdefault(b"".join(part.tobytes() for part in row), len(seen)))
    return Merged(np.unique(place, return_index=True)[1], np.array(place))


def merged_columns(payoffs: Numbers, counts: Ints | None = None) -> Merged:
    return merged_rows(payoffs.rearranged(np.transpose), None if counts is None else counts.T)
