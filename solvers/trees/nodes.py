"""A tree's nodes in depth-first order. Nothing here recurses, or loops over nodes in Python."""

import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from gmpy2 import mpq

from solvers.core.lazy import lazy
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Ints

LEAF = CHANCE = -1  # in place of a node's set; of a set's owner


class Nodes:
    """Chance has sets too. Each player's are numbered in the order in which they first appear."""

    def __init__(
        self, sets: Ints, owners: Ints, sizes: Ints, chances: Sequence[tuple[mpq, ...]]
    ) -> None:
        self.sets = sets  # of each node
        self.owners, self.sizes, self.chances = owners, sizes, chances  # of each set

    def __len__(self) -> int:
        return len(self.sets)

    @lazy
    def counts(self) -> Ints:
        """Each node's number of children."""
        return np.append(self.sizes, 0)[self.sets]

    @lazy
    def movers(self) -> Ints:
        """Whose move it is. A leaf counts as chance's."""
        return np.append(self.owners, CHANCE)[self.sets]

    @lazy
    def leaves(self) -> Ints:
        return np.flatnonzero(self.sets == LEAF)

    @lazy
    def child_starts(self) -> Ints:
        return np.append(0, np.cumsum(self.counts))

    @lazy
    def children(self) -> Ints:
        """All nodes' children, end to end. Think of a stack of places that await a node: each node
        takes the top one and adds one for each child. At any height, the k-th place added is the
        k-th taken."""
        counts, starts = self.counts, self.child_starts
        heights = starts[:-1] - np.arange(len(self))
        added_at = np.repeat(heights + starts[1:] - 1, counts) - np.arange(len(self) - 1)
        children = np.empty(len(self) - 1, np.int64)
        check_cancelled()
        takers = 1 + _stable_order(heights[1:])
        check_cancelled()
        children[_stable_order(added_at)] = takers
        return children

    @lazy
    def parents(self) -> Ints:
        """Each node's parent. The root is its own."""
        parents = np.zeros(len(self), np.int64)
        parents[self.children] = np.repeat(np.arange(len(self)), self.counts)
        return parents

    @lazy
    def branches(self) -> Ints:
        """Which of its parent's actions leads to each node."""
        branches = np.zeros(len(self), np.int64)
        branches[self.children] = np.arange(len(self) - 1)
        return branches - self.child_starts[self.parents]

    @lazy
    def first_nodes(self) -> Ints:
        """Each information set's first node."""
        firsts = np.zeros(len(self.owners) + 1, np.int64)
        firsts[self.sets[::-1]] = np.arange(len(self))[::-1]
        return firsts[:-1]

    @lazy
    def depth(self) -> int:
        """The most moves on any path."""
        return int(self.along_paths(np.add, np.ones(len(self), np.int32)).max()) - 1

    def nearest(self, is_marked: np.ndarray) -> Ints:
        """For each node, the last marked one on the path to it, itself included; or the root."""
        found = np.where(is_marked, np.arange(len(self)), self.parents)
        while not np.array_equal(further := found[found], found):
            check_cancelled()
            found = further
        return found

    def along_paths(self, combine: np.ufunc, values: np.ndarray) -> np.ndarray:
        """Each node's value combined with those of all its ancestors, by pointer doubling."""
        root, values, above = values[0].copy(), values.copy(), self.parents
        values[0] = combine.identity
        while above.any():
            check_cancelled()
            values, above = combine(values, values[above]), above[above]
        return combine(values, root)

    def exactly_to_leaves(self, combine: np.ufunc, marked: Ints, values: np.ndarray) -> Any:
        """`along_paths` for the leaves, of rationals that only the marked nodes have."""
        places = np.zeros(len(self), np.int64)
        places[marked] = np.arange(1, len(marked) + 1)
        places = places[self.nearest(places > 0)]
        totals = np.full((len(marked) + 1, *values.shape[1:]), mpq(combine.identity))
        above, step = np.where(marked > 0, places[self.parents[marked]], 0), _OPERATORS[combine]
        for at, (earlier, value) in enumerate(zip(above.tolist(), values, strict=True), 1):
            if not at % 256:
                check_cancelled()
            totals[at] = step(totals[earlier], value)
        return totals[places[self.leaves]]

    def path_to(self, node: int) -> list[int]:
        """The nodes on the way, without the root."""
        path = []
        while node:
            path.append(node)
            node = int(self.parents[node])
        return path[::-1]


_OPERATORS: dict[np.ufunc, Any] = {np.add: operator.add, np.multiply: operator.mul}


def _stable_order(heights: Ints) -> Ints:
    is_low = heights.max(initial=0) < 2**16  # NumPy then sorts in linear time
    return np.argsort(heights.astype(np.uint16) if is_low else heights, kind="stable")


def spans(starts: Ints, sizes: Ints) -> Ints:
    """The ranges that have these starts and sizes, end to end."""
    return np.repeat(starts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
