"""Passes from the leaves of a tree to its root."""

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import FLOATS, INTS, MATRIX, entry


@entry(INTS, INTS, INTS, INTS)
def spread_upwards(parents: Ints, earliest: Ints, latest: Ints, ends: Ints) -> None:
    """Give each node the least `earliest`, and the greatest `latest` and `ends`, of all below
    it."""
    for node in range(len(parents) - 1, 0, -1):
        parent = parents[node]
        earliest[parent] = min(earliest[parent], earliest[node])
        latest[parent] = max(latest[parent], latest[node])
        ends[parent] = max(ends[parent], ends[node])


@entry(INTS, FLOATS, MATRIX)
def average_upwards(parents: Ints, steps: Floats, values: Floats) -> None:
    """From each leaf's row of `values`, give every other node the mean of its children's. Those
    rows start as zeros, and `steps` has the probability of the move to each node."""
    for node in range(len(parents) - 1, 0, -1):
        for player in range(values.shape[1]):
            values[parents[node], player] += steps[node] * values[node, player]
