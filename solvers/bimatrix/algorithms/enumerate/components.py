"""Grouping extreme equilibria into components and maximal Nash subsets.

Strategies are the nodes of a bipartite graph whose edges are the equilibria. Any mix of some x's
with any mix of some y's is an equilibrium exactly when they form a complete subgraph.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

_MOST_LISTED = 100_000  # a component can have exponentially many subsets


@dataclass(frozen=True)
class Component:
    """A connected set of equilibria. `equilibria` has its extreme ones, as positions in the
    result's list. Within each of its maximal `nash_subsets`, any mix of the x's with any mix of the
    y's is an equilibrium, so a component with more than one holds infinitely many."""

    equilibria: list[int]
    nash_subsets: list[list[int]] | None  # None if there are too many to list


def components(pairs: Sequence[tuple[int, int]]) -> list[Component]:
    """Each pair names an equilibrium's x and y."""
    sharing: tuple[dict[int, list[int]], ...] = defaultdict(list), defaultdict(list)
    for position, pair in enumerate(pairs):
        for side in (0, 1):
            sharing[side][pair[side]].append(position)
    found = []
    for first, pair in enumerate(pairs):
        if pair[0] not in sharing[0]:
            continue
        members, reached = [first], {first}
        for position in members:
            for side in (0, 1):
                fresh = [
                    i for i in sharing[side].pop(pairs[position][side], ()) if i not in reached
                ]
                members += fresh
                reached.update(fresh)
        members.sort()
        found.append(
            Component(members, _nash_subsets(pairs, members) if members[1:] else [members])
        )
    return found


def _nash_subsets(pairs: Sequence[tuple[int, int]], members: list[int]) -> list[list[int]] | None:
    """The y's of a maximal subset are the partners that some set of x's have in common."""
    partners: dict[int, dict[int, int]] = defaultdict(dict)
    for position in members:
        partners[pairs[position][0]][pairs[position][1]] = position
    shared: set[frozenset[int]] = set()
    for ys in set(map(frozenset, partners.values())):
        shared |= {common for other in shared if (common := ys & other)} | {ys}
        if len(shared) * len(partners) > 10 * _MOST_LISTED:
            return None
    subsets = [
        sorted(edges[y] for edges in partners.values() if ys <= edges.keys() for y in ys)
        for ys in shared
    ]
    return sorted(subsets) if sum(map(len, subsets)) <= _MOST_LISTED else None
