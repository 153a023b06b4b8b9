"""A game in extensive form."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from anynash_view.markup import listing, panel
from solvers.bimatrix.game import Game
from solvers.core.any_game import AnyGame, Decision, formats
from solvers.core.errors import InvalidInput, counted, quoted
from solvers.core.labelled import LONGEST_LABEL
from solvers.core.lazy import lazy
from solvers.core.limits import DEFAULT_LIMITS, Limits
from solvers.core.number_array import Numbers
from solvers.n_player.game import NPlayerGame
from solvers.trees.leaf_payoffs import SummedLeafPayoffs
from solvers.trees.reading.draft import Parts
from solvers.trees.reading.naming import actions_to, place_after, set_names
from solvers.trees.reading.nested import read_nested
from solvers.trees.reading.open_spiel import read_open_spiel
from solvers.trees.sequences import SequenceForm
from solvers.trees.strategic import ReducedForm

_MOST_NODES_LEFT_LAZY = 20_000


class Tree(AnyGame):
    """A game whose moves are made in turn, perhaps by chance or unseen.

    A node is a mapping. A leaf has `payoffs`, one for each player. Any other node has a `player`
    (a name, a position or "chance") and `children`, each with the `action` that leads to it and,
    after chance, its `probability`. A player cannot tell apart nodes with the same `infoset`.
    Payoffs at inner nodes add up along the path.

    >>> Tree({"player": "Ann", "children": [
    ...     {"action": "keep", "payoffs": [2, 0]}, {"action": "share", "payoffs": [1, 1]},
    ... ]}, ["Ann", "Bob"])
    <Tree of 3 nodes, for 2 players>
    """

    form = "tree"

    def __init__(self, root: Any, players: Sequence[str]) -> None:
        self._hold(*read_nested(root, players, DEFAULT_LIMITS))
        _check_and_prepare(self)

    def _hold(self, parts: Parts, notes: list[str]) -> None:
        self._parts, self.notes, self.players = parts, notes, parts.players
        payoffs = SummedLeafPayoffs(parts.nodes, parts.outcomes, parts.payoffs)
        self._game = SequenceForm(parts.nodes, payoffs, len(parts.players))
        # Each player's number of sequences: its actions in all its information sets, plus one.
        self.shape = tuple(np.diff(self._game.roots).tolist())

    @staticmethod
    def from_open_spiel(game: Any) -> "Tree":
        """The tree of a game from `pyspiel.load_game`. Every state is visited."""
        return tree_of(*read_open_spiel(game, DEFAULT_LIMITS))

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self._parts.nodes)

    @lazy
    def information_sets(self) -> list[list[dict[str, Any]]]:
        """For each player, each information set's `name` and `actions`, in order of appearance."""
        return [
            [{"name": name, "actions": [*actions]} for name, actions in own]
            for own in self._decisions
        ]

    @lazy
    def _decisions(self) -> list[list[Decision]]:
        game, actions = self._game, self._parts.actions
        by_player = np.split(game.set_ids, game.set_starts[1:-1])
        return [
            [
                *zip(
                    set_names(self._parts, game, player),
                    map(actions.__getitem__, ids.tolist()),
                    strict=True,
                )
            ]
            for player, ids in enumerate(by_player)
        ]

    def strategic_form(self) -> Any:
        """The reduced strategic form: a `Game`, or an `NPlayerGame` for three or more players. A
        lone player is given an opponent who has no choice."""
        reduced = ReducedForm(self._game, DEFAULT_LIMITS)
        labels = [
            [label[:LONGEST_LABEL] for label in reduced.labels(player, [one for _, one in own])]
            for player, own in enumerate(self._decisions)
        ]
        return strategic_game(reduced, self.players, labels)

    def _all_numbers(self) -> Sequence[Numbers]:
        return [self._parts.payoffs]

    def to_efg(self) -> str:
        """The tree in Gambit's format. Every number stays exact."""
        return self._written("efg")

    def __repr__(self) -> str:
        return f"<{self._kind()}>"

    def _repr_html_(self) -> str:
        tables = [
            listing(player, ((name, ", ".join(actions)) for name, actions in own), len(own))
            for player, own in zip(self.players, self._decisions, strict=True)
        ]
        key = "Each line is an information set, and its actions."
        return panel(self._kind(), tables, [key, *self.notes])

    def _kind(self) -> str:
        return f"Tree of {counted(self.size, 'node')}, for {counted(len(self.players), 'player')}"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (formats().pack(self), self.notes)


def _unpickled(packed: bytes, notes: list[str]) -> Tree:
    tree = formats().unpack(packed)
    tree.notes = notes
    return tree


def tree_of(parts: Parts, notes: list[str], *, is_checked: bool = False) -> Tree:
    tree = Tree.__new__(Tree)
    tree._hold(parts, notes)  # noqa: SLF001
    if not is_checked:
        _check_and_prepare(tree)
    return tree


def parts_of(tree: Tree) -> Parts:
    return tree._parts  # noqa: SLF001


def sequence_form(tree: Tree) -> SequenceForm:
    return tree._game  # noqa: SLF001


def decisions_of(tree: Tree) -> list[list[Decision]]:
    return tree._decisions  # noqa: SLF001


def strategic_game(reduced: ReducedForm, players: list[str], labels: Any = None) -> Any:
    if len(players) > 2:
        return NPlayerGame(reduced.stacked(), players, labels)
    payoffs, unlimited = reduced.stacked().unstacked(), Limits(max_cells=2**62, max_actions=2**62)
    if len(players) == 1:
        a = payoffs[0].rearranged(lambda flat: flat[:, None])
        payoffs, labels = [a, Numbers(np.zeros(a.shape))], labels and [*labels, None]
    rows, columns = labels or (None, None)
    return Game(*payoffs, row_labels=rows, column_labels=columns, _limits=unlimited)


def _check_and_prepare(tree: Tree) -> None:
    _check_recall(tree)
    # Every result needs these, and on a large tree they would overrun a run's deadline.
    if tree.size > _MOST_NODES_LEFT_LAZY:
        assert sequence_form(tree).table and tree.information_sets


def _check_recall(tree: Tree) -> None:
    game, parts = sequence_form(tree), parts_of(tree)
    if (node := game.forgetful_node) is None:
        return
    own_set, player = parts.nodes.sets[node], int(parts.nodes.movers[node])
    position = int(np.argmax(game.set_ids == own_set) - game.set_starts[player])
    first, second = (
        place_after(actions_to(parts, int(at))) for at in (parts.nodes.first_nodes[own_set], node)
    )
    raise InvalidInput(
        f"the tree lacks perfect recall: in the information set "
        f"{quoted(set_names(parts, game, player)[position])}, {quoted(tree.players[player])} "
        f"cannot tell {first} from {second}, and so forgets an earlier move or something that it "
        "knew",
        code="imperfect_recall",
        pointer="/tree",
    )
