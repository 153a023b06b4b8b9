"""A tree as a reader gathers it, node by node and depth first."""

from array import array
from collections.abc import Callable, Hashable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from solvers.core.any_game import checked_players
from solvers.core.errors import BadEntry, InvalidInput, counted, quoted
from solvers.core.labelled import LONGEST_LABEL
from solvers.core.limits import Limits
from solvers.core.literals import BadNumber, clean, exact_value, nearest_float
from solvers.core.number_array import Numbers, concatenate, from_items
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Ints
from solvers.trees.nodes import CHANCE, Nodes
from solvers.trees.reading.size import check_listed_depth

Actions = tuple[str, ...]
_WIDEST_ROUNDING, _FLOAT_ROUNDING = mpq(1, 50), mpq(1, 10**15)
_NUMBERS_AT_ONCE = 2**14
_EARLY_NODES = 2**18  # so many are read in a second or two


class Flaw(Exception):
    """A fault in a node. The reader knows which, and puts its place before the message."""

    def __init__(self, message: str, code: str = "bad_tree") -> None:
        super().__init__(message)
        self.code = code


class Parts(NamedTuple):
    """All that a tree is."""

    players: list[str]
    nodes: Nodes
    outcomes: Ints  # each node's row of `payoffs`; row 0 pays nothing
    payoffs: Numbers
    names: Sequence[str]  # of each set; blank if it was given none
    actions: Sequence[Actions]


class Draft:
    def __init__(self, players: Any, limits: Limits) -> None:
        self.players, self._limits = checked_players(players, limits), limits
        self.sets, self.outcomes = array("i"), array("i")
        self.actions: list[Actions] = []
        self._owners, self._names, self._chances = array("i"), list[str](), list[Any]()
        self._known: dict[Hashable, int] = {}
        self._action_lists: dict[Actions, Actions] = {}
        self._payoffs: list[Any] = []  # as given; they become `_numbers` in bulk
        self._numbers, self._last_outcome = [Numbers(np.zeros(len(self.players)))], 0
        self._fault: tuple[int, str] | None = None  # the first bad payoff's outcome, and why
        self._rescaled = 0

    def add(self, own_set: int, outcome: int) -> None:
        self.sets.append(own_set)
        self.outcomes.append(outcome)
        if not len(self.sets) % 1024:
            check_cancelled()
            self._limits.check_nodes(len(self.sets), len(self.players))
            if len(self.sets).bit_count() == 1 and len(self.sets) <= _EARLY_NODES:
                self._check_depth()

    def _check_depth(self) -> None:
        sizes = np.array([*map(len, self.actions), 0])
        check_listed_depth(sizes[np.array(self.sets)].data, self._limits)

    def outcome(self, payoffs: Sequence[Any]) -> int:
        if len(payoffs) != len(self.players):
            raise Flaw(
                f"has {counted(len(payoffs), 'payoff')}; "
                f"the game has {counted(len(self.players), 'player')}"
            )
        self._payoffs.extend(payoffs)
        self._last_outcome += 1
        if len(self._payoffs) >= _NUMBERS_AT_ONCE:
            self._convert()
        return self._last_outcome

    def _convert(self) -> None:
        given, self._payoffs, width = self._payoffs, [], len(self.players)
        try:
            self._numbers.append(from_items(given, lambda _: "", self._limits))
        except BadEntry as error:
            outcome, player = divmod(error.position, width)
            fault = (
                f"has a payoff for {quoted(self.players[player])} that{without_table_advice(error)}"
            )
            first = self._last_outcome + 1 - len(given) // width
            self._fault = self._fault or (first + outcome, fault)

    def known_set(self, key: Hashable) -> int | None:
        return self._known.get(key)

    def new_set(self, key: Hashable, owner: int, name: str, actions: Actions) -> int:
        """Add an information set. If `key` is None, no other node can join it."""
        if actions not in self._action_lists:
            if not actions:
                raise Flaw("has a player to move, but no actions")
            _check_labels(actions)
            self._action_lists[actions] = tuple(
                label or str(at) for at, label in enumerate(actions, 1)
            )
        if len(name) > LONGEST_LABEL:
            _check_labels([name])
        if key is not None:
            self._known[key] = len(self._owners)
        self._owners.append(owner)
        self._names.append(name)
        self._chances.append(())
        self.actions.append(self._action_lists[actions])
        return len(self._owners) - 1

    def check_actions(self, own_set: int, actions: Actions) -> None:
        """A blank label matches any."""
        known = self.actions[own_set]
        if len(known) != len(actions) or any(
            b and a != b for a, b in zip(known, actions, strict=True)
        ):
            raise Flaw(
                f"has the actions {quoted([*actions], 80)}, but an earlier node of the information "
                f"set {quoted(self._names[own_set])} has {quoted([*known], 80)}",
                "unequal_actions",
            )

    def chance_set(self, actions: Actions, probabilities: Sequence[Any]) -> int:
        key = actions, *map(repr, probabilities)
        if key not in self._known:
            values, is_rescaled = _distribution(probabilities, self._limits)
            self._chances[self.new_set(key, CHANCE, "", actions)] = values
            self._rescaled += is_rescaled
        return self._known[key]

    def notes(self) -> list[str]:
        note = (
            "Some chances added up to 1 only within their rounding, and were rescaled to exactly 1."
        )
        return [note] if self._rescaled else []

    def finish(self, error_at: Callable[[Parts, int, str, str], InvalidInput]) -> Parts:
        """`error_at` gives the error for a node, from the end of a sentence and a code."""
        width = len(self.players)
        self._limits.check_nodes(len(self.sets), width)
        sizes = np.fromiter(map(len, self.actions), np.int64, len(self.actions))
        nodes = Nodes(
            np.array(self.sets, np.int64), np.array(self._owners, np.int64), sizes, self._chances
        )
        self._convert()
        outcomes = np.array(self.outcomes, np.int64)
        payoffs = concatenate(self._numbers).rearranged(lambda flat: flat.reshape(-1, width))
        parts = Parts(self.players, nodes, outcomes, payoffs, self._names, self.actions)
        if self._fault:
            outcome, fault = self._fault
            raise error_at(parts, int(np.argmax(outcomes == outcome)), fault, "bad_number")
        self._limits.check_depth(nodes.depth)
        return parts


def without_table_advice(bad_number: ValueError) -> str:
    """The message without its advice to set `missing`, which only a table can follow."""
    return str(bad_number).removesuffix("; `missing` gives such cells a value")


def _check_labels(labels: Sequence[str]) -> None:
    if (longest := max(map(len, labels))) > LONGEST_LABEL:
        raise Flaw(
            f"has a label of {longest} characters; the limit is {LONGEST_LABEL}", "bad_labels"
        )


def _distribution(given: Sequence[Any], limits: Limits) -> tuple[tuple[mpq, ...], bool]:
    try:
        values = [exact_value(item, limits) for item in given]
    except BadNumber as problem:
        raise Flaw(
            f"has a probability that {without_table_advice(problem)}", "bad_chances"
        ) from None
    if min(values, default=0) < 0:
        raise Flaw("has a negative probability", "bad_chances")
    total = sum(values, mpq())
    if total != 1 and abs(total - 1) >= _rounding(given):
        raise Flaw(
            f"has probabilities that add up to {nearest_float(total):.16g}, not 1", "bad_chances"
        )
    return tuple(value / total for value in values), total != 1


def _rounding(given: Sequence[Any]) -> mpq:
    """How far rounding can move the total: half the last digit for each decimal. Trailing zeros may
    be left out, so the longest decimal sets the precision."""
    texts = [clean(str(item)) for item in given]
    powers = [Decimal(text).as_tuple().exponent for text in texts if "/" not in text]
    places = [-power for power in powers if isinstance(power, int) and power < 0]
    each = max(mpq(1, 2 * 10 ** max(places, default=0)), _FLOAT_ROUNDING)
    return min(len(places) * each, _WIDEST_ROUNDING)
