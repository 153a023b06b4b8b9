"""Trees in JSON: {"players": names, "tree": node}."""

from typing import Any

import msgspec
from msgspec import Raw

from solvers.core.limits import MOST_NESTED_MOVES, Limits
from solvers.formats.contents import Contents
from solvers.formats.decoding.json_text import check_fields, value_of
from solvers.formats.documents.exact_rows import exact_rows
from solvers.interrupt import check_cancelled
from solvers.trees.game import Tree, decisions_of, parts_of, sequence_form, tree_of
from solvers.trees.nodes import CHANCE, LEAF
from solvers.trees.reading.nested import Node, read_nested


class _Node(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True, gc=False):
    """It takes half the memory of a mapping."""

    action: Any = None
    probability: Any = None
    player: Any = None
    infoset: Any = None
    payoffs: Any = None
    children: "list[_Node] | int | None" = None


def read_json_tree(fields: dict[str, Raw], limits: Limits) -> Contents:
    check_fields(fields, ("players", "tree"), ("players", "tree"))
    players = value_of(fields["players"], "players")
    as_node: Any = lambda node: node  # noqa: E731
    try:
        root = msgspec.json.decode(fields["tree"], type=_Node)
    except msgspec.MsgspecError:  # it is a list, or the general reader will say what is wrong
        root, as_node = value_of(fields["tree"], "tree"), Node
    return Contents((), "a tree", built=tree_of(*read_nested(root, players, limits, as_node)))


def tree_document(tree: Tree) -> dict[str, Any]:
    parts, game = parts_of(tree), sequence_form(tree)
    nodes, payoffs = parts.nodes, [None, *[*exact_rows(parts.payoffs)][1:]]
    set_names = (name for own in decisions_of(tree) for name, _ in own)
    names = dict(zip(game.set_ids.tolist(), set_names, strict=True))
    is_deep = nodes.depth >= MOST_NESTED_MOVES
    sets, owners, written = nodes.sets.tolist(), nodes.owners.tolist(), list[Any]()
    for own_set, outcome, parent, branch in zip(
        sets, parts.outcomes.tolist(), nodes.parents.tolist(), nodes.branches.tolist(), strict=True
    ):
        check_cancelled()
        node = _Node(payoffs=payoffs[outcome])
        if own_set == LEAF:
            node.payoffs = node.payoffs or [0] * len(tree.players)
        else:
            node.player = "chance" if owners[own_set] == CHANCE else owners[own_set]
            node.infoset = names.get(own_set)
            node.children = len(parts.actions[own_set]) if is_deep else []
        if written:
            node.action, chances = parts.actions[sets[parent]][branch], nodes.chances[sets[parent]]
            node.probability = str(chances[branch]) if chances else None
            if not is_deep:
                written[parent].children.append(node)
        written.append(node)
    return {"players": tree.players, "tree": written if is_deep else written[0]}


def tree_to_json(tree: Tree) -> bytes:
    return msgspec.json.encode(tree_document(tree)) + b"\n"


def tree_as_read(tree: Tree) -> bytes:
    about = {name: getattr(tree, name) for name in ("form", "shape", "information_sets")}
    return msgspec.json.encode(
        tree_document(tree) | about | {"nodes": tree.size, "notes": tree.notes}
    )
