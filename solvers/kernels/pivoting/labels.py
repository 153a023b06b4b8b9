"""Which labels a pair of vertices is missing and which it has twice.

Labels are numbered as P numbers its variables. A vertex has the labels of its nonbasic variables.
"""

from typing import NamedTuple

import numba
import numpy as np

from solvers.kernels.arrays import Ints
from solvers.kernels.jit import INTS, inline, kernel
from solvers.kernels.pivoting.vertex import Vertex, is_basic

MISSING, DUPLICATE, SINGLE = range(3)


class Labels(NamedTuple):
    members: Ints  # the missing labels, and the duplicate ones; there are as many of each
    counts: Ints
    kind: Ints
    position: Ints  # in `members`


LABELS = numba.types.NamedTuple([numba.int64[:, ::1], INTS, INTS, INTS], Labels)


def new_labels(count: int) -> Labels:
    members, counts = np.zeros((2, count), np.int64), np.zeros(2, np.int64)
    return Labels(members, counts, np.full(count, SINGLE), np.zeros(count, np.int64))


@inline
def partner(v: Vertex, variable: int) -> int:
    """The variable of the other polytope that has the same label."""
    return v.constraints + variable if variable < v.variables else variable - v.variables


@kernel
def reclassify(p: Vertex, q: Vertex, labels: Labels, label: int) -> None:
    basic = int(is_basic(p, label)) + is_basic(q, partner(p, label))
    old, new = labels.kind[label], MISSING if basic == 2 else SINGLE if basic else DUPLICATE
    if old != SINGLE:
        labels.counts[old] -= 1
        last = labels.members[old, labels.counts[old]]
        labels.members[old, labels.position[label]] = last
        labels.position[last] = labels.position[label]
    if new != SINGLE:
        labels.members[new, labels.counts[new]] = label
        labels.position[label] = labels.counts[new]
        labels.counts[new] += 1
    labels.kind[label] = new
