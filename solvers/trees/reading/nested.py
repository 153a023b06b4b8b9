"""Reading a tree whose nodes are mappings, as in JSON.

`children` is a list of nodes. JSON cannot nest deeply, so a tree may also be one list of all its
nodes, depth first, in which `children` is a count.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from numbers import Integral
from typing import Any

from solvers.core.errors import InvalidInput, pointer_to, quoted
from solvers.core.limits import Limits
from solvers.core.matrix import is_list
from solvers.trees.nodes import CHANCE, LEAF
from solvers.trees.reading.draft import Actions, Draft, Flaw, Parts
from solvers.trees.reading.naming import error_at, place_after
from solvers.trees.reading.size import check_listed, check_nested

FIELDS = ("action", "probability", "player", "infoset", "payoffs", "children")
_KNOWN = frozenset(FIELDS)


class Node:
    """One node's fields. A decoder may give any object that has them instead."""

    __slots__ = FIELDS
    action: Any
    probability: Any
    player: Any
    infoset: Any
    payoffs: Any
    children: Any

    def __init__(self, fields: Any) -> None:
        if type(fields) is not dict and not isinstance(fields, Mapping):
            raise Flaw(f"has {quoted(fields)} where a node should be")
        if not fields.keys() <= _KNOWN:
            unknown = next(name for name in fields if name not in _KNOWN)
            known = ", ".join(FIELDS)
            raise Flaw(
                f"has a node with the field {quoted(unknown)}; the known ones are {known}",
                "unknown_field",
            )
        get = fields.get
        self.action, self.probability = get("action"), get("probability")
        self.player = get("player")
        self.infoset, self.payoffs, self.children = get("infoset"), get("payoffs"), get("children")


def read_nested(
    root: Any, players: Any, limits: Limits, as_node: Callable[[Any], Any] = Node
) -> tuple[Parts, list[str]]:
    reader = _Reader(Draft(players, limits), limits, as_node)
    if as_node is Node:
        (check_listed if is_list(root) else check_nested)(root, len(players), limits)
    try:
        reader.read(_nested(root) if is_list(root) else as_node(root))
    except Flaw as flaw:
        place = place_after([_label(node.action) or str(at + 1) for at, node in reader.trail()])
        steps = [step for at, _ in reader.trail() for step in ("children", at)]
        pointer = "/tree" if is_list(root) else "/tree" + pointer_to(*steps)
        raise InvalidInput(f"{place} {flaw}", code=flaw.code, pointer=pointer) from None
    return reader.draft.finish(partial(error_at, pointer="/tree")), reader.draft.notes()


class _Reader:
    def __init__(self, draft: Draft, limits: Limits, as_node: Callable[[Any], Any]) -> None:
        self.draft, self._limits, self._as_node = draft, limits, as_node
        # For each node above: its children in their set's order, how many of them are taken, its
        # children as given, and whether there are payoffs on the path so far.
        self._stack: list[list[Any]] = []
        names = draft.players
        self._players: dict[Any, int] = {n: at for at, n in enumerate(names) if names.count(n) == 1}
        self._players |= {at: at for at in range(len(names))} | {"chance": CHANCE}

    def trail(self) -> list[tuple[int, Any]]:
        """The nodes on the way to the one in hand, each with its place as it was given."""
        nodes = [(children[taken - 1], given) for children, taken, given, _ in self._stack]
        return [([*map(id, given)].index(id(node)), node) for node, given in nodes]

    def read(self, node: Any) -> None:
        draft, stack = self.draft, self._stack
        while True:
            payoffs = node.payoffs
            if payoffs is not None and type(payoffs) is not list and not is_list(payoffs):
                raise Flaw("has payoffs that are not a list, with a number for each player")
            outcome = 0 if payoffs is None else draft.outcome(payoffs)
            if node.children is not None or node.player is not None:
                draft.add(self._enter(node), outcome)
            elif payoffs is None and not (stack and stack[-1][3]):
                raise Flaw("has neither children nor payoffs")
            else:
                draft.add(LEAF, outcome)
            while stack and stack[-1][1] == len(stack[-1][0]):
                stack.pop()
            if not stack:
                return
            top = stack[-1]
            node, top[1] = top[0][top[1]], top[1] + 1

    def _enter(self, node: Any) -> int:
        if not (type(node.children) is list or is_list(node.children)) or not len(node.children):
            raise Flaw("needs `children`, a list with a node for each action")
        children = given = [
            one if type(one) is Node else self._as_node(one) for one in node.children
        ]
        owner, key = self._owner(node.player), None
        actions = tuple(
            [one.action if type(one.action) is str else _label(one.action) for one in given]
        )
        probabilities = [one.probability for one in given]
        if owner == CHANCE:
            if any(probability is None for probability in probabilities):
                raise Flaw("is chance's, so each child needs a `probability`", "bad_chances")
            own_set = self.draft.chance_set(actions, probabilities)
        elif probabilities.count(None) != len(given):
            raise Flaw("is a player's, so its children can have no `probability`", "bad_chances")
        else:
            name = _label(node.infoset)
            key = (owner, name) if name else None
            if (known := self.draft.known_set(key)) is None:
                own_set = self.draft.new_set(key, owner, name, actions)
            elif actions != self.draft.actions[own_set := known]:
                children = self._in_order(own_set, actions, given)
        is_paid = node.payoffs is not None or bool(self._stack and self._stack[-1][3])
        self._stack.append([children, 0, given, is_paid])
        if len(self._stack) > self._limits.max_depth:
            self._limits.check_depth(len(self._stack))
        return own_set

    def _owner(self, player: Any) -> int:
        is_name = type(player) in (str, int) or (
            isinstance(player, str | Integral) and not isinstance(player, bool)
        )
        if not is_name or player not in self._players:
            names = quoted(self.draft.players, 80)
            raise Flaw(
                f'has the player {quoted(player)}; it should be "chance", a position from 0, or '
                f"a name that is once among {names}"
            )
        return self._players[player]

    def _in_order(self, own_set: int, actions: Actions, children: list[Any]) -> list[Any]:
        """The same labels in another order are the same actions."""
        known, by_label = self.draft.actions[own_set], dict(zip(actions, children, strict=True))
        if len(known) == len(actions) == len(by_label) and by_label.keys() == {*known}:
            return [by_label[label] for label in known]
        self.draft.check_actions(own_set, actions)
        return children


def _label(given: Any) -> str:
    if given is None or isinstance(given, str):
        return str(given or "")
    if not isinstance(given, Integral) or isinstance(given, bool):
        raise Flaw(f"has the label {quoted(given)}, which is not a string", "bad_labels")
    return str(given)


def _nested(listed: Sequence[Any]) -> Node:
    top = Node({"children": []})
    open_nodes = [(top, 1)]
    for number, fields in enumerate(listed, 1):
        node = Node(fields)
        count = 0 if node.children is None else node.children
        if not open_nodes or type(count) is not int or count < 0:
            raise Flaw(
                f"is a list, whose node {number} is one too many or has no count of children"
            )
        parent, wanted = open_nodes[-1]
        parent.children.append(node)
        if len(parent.children) == wanted:
            open_nodes.pop()
        node.children = [] if count else None
        if count:
            open_nodes.append((node, count))
    if open_nodes:
        raise Flaw("is a list that ends before every node has its children")
    return top.children[0]
