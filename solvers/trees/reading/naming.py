"""Names for a tree's nodes and information sets."""

from collections.abc import Sequence

import numpy as np

from solvers.core.errors import InvalidInput, quoted
from solvers.core.labelled import LONGEST_LABEL
from solvers.core.names import distinct
from solvers.interrupt import check_cancelled
from solvers.trees.reading.draft import Parts
from solvers.trees.sequences import SequenceForm

_MOST_SHOWN, _MOST_IN_A_NAME = 8, 3  # moves


def actions_to(parts: Parts, node: int) -> list[str]:
    nodes = parts.nodes
    path = nodes.path_to(node)
    return [parts.actions[nodes.sets[nodes.parents[at]]][nodes.branches[at]] for at in path]


def place_after(actions: Sequence[str]) -> str:
    shown = [quoted(one, 24) for one in actions[-_MOST_SHOWN:]]
    if len(actions) > _MOST_SHOWN:
        shown.insert(0, "…")
    return f"the node after {', '.join(shown)}" if actions else "the root"


def error_at(
    parts: Parts, node: int, fault: str, code: str, pointer: str | None = None
) -> InvalidInput:
    return InvalidInput(
        f"{place_after(actions_to(parts, node))} {fault}", code=code, pointer=pointer
    )


def set_names(parts: Parts, game: SequenceForm, player: int) -> list[str]:
    """Distinct names. An unnamed set of one node is called after the last few moves to it."""
    nodes, ids = parts.nodes, game.set_ids[game.set_starts[player] : game.set_starts[player + 1]]
    names = [parts.names[at] for at in ids.tolist()]
    if all(names):
        return distinct(names, LONGEST_LABEL)
    is_alone = (np.bincount(nodes.sets + 1)[ids + 1] == 1).tolist()
    node, moves = nodes.first_nodes[ids], list[list[str]]()
    for _ in range(_MOST_IN_A_NAME):
        check_cancelled()
        above = zip(
            node.tolist(),
            nodes.sets[nodes.parents[node]].tolist(),
            nodes.branches[node].tolist(),
            strict=True,
        )
        moves.insert(
            0, [parts.actions[own][branch][:40] if at else "" for at, own, branch in above]
        )
        node = nodes.parents[node]
    for at, (is_cut, *shown) in enumerate(zip((node > 0).tolist(), *moves, strict=True)):
        if not names[at]:
            history = ("… " if is_cut else "") + ", ".join(filter(None, shown))
            names[at] = (
                f"set {at + 1}" if not is_alone[at] else f"after {history}" if history else "start"
            )
    return distinct(names, LONGEST_LABEL)
