"""Finding the nodes at which a subgame starts."""

from solvers.kernels.arrays import Ints
from solvers.kernels.jit import INTS, entry


@entry(INTS, INTS, INTS, INTS)
def spread_upwards(parents: Ints, earliest: Ints, latest: Ints, ends: Ints) -> None:
    """Give each node the least `earliest`, and the greatest `latest` and `ends`, of all below
    it."""
    for node in range(len(parents) - 1, 0, -1):
        parent = parents[node]
        earliest[parent] = min(earliest[parent], earliest[node])
        latest[parent] = max(latest[parent], latest[node])
        ends[parent] = max(ends[parent], ends[node])
