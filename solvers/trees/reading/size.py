"""Checking a tree against the limits without building it."""

from collections.abc import Iterable
from typing import Any

from solvers.core.errors import InputTooLarge
from solvers.core.limits import Limits

_MALFORMED = (AttributeError, TypeError, ValueError)  # the reader then names the node at fault


def check_listed_depth(counts: Iterable[int], limits: Limits) -> None:
    """From each node's number of children, depth first."""
    awaited, above, most = 1, [], limits.max_depth  # for each node above, its children to come
    for count in counts:
        awaited -= 1
        if count > 0:
            above.append(awaited)
            awaited = count
            if len(above) > most:
                limits.check_depth(len(above))
        else:
            while not awaited and above:
                awaited = above.pop()


def check_listed(nodes: Any, players: int, limits: Limits) -> None:
    """Check a tree that is given as one list of all its nodes."""
    limits.check_nodes(len(nodes), players)
    try:
        check_listed_depth((node.get("children") or 0 for node in nodes), limits)
    except InputTooLarge:
        raise
    except _MALFORMED:
        return


def check_nested(root: Any, players: int, limits: Limits) -> None:
    """Level by level. A mapping that stands in many places is a node in each."""
    families, nodes, depth = [[root]], 1, 0
    while families:
        limits.check_nodes(nodes, players)
        limits.check_depth(depth)
        try:
            families = [
                children
                for family in families
                for node in family
                if (children := node.get("children")) is not None and len(children)
            ]
        except _MALFORMED:
            return
        nodes, depth = nodes + sum(map(len, families)), depth + 1
