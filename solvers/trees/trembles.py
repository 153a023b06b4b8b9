"""Finding trembles that make a given profile sequential, or with two players that none can.

Each move that is not played is a *mistake*. With two players, a player's beliefs depend only on the
opponent's, and a node's weight comes from the last mistake on the way to it. Mistakes are given
their orders one after another. Those of the next order decide the beliefs at every set that they
are the first to reach, so their weights must make the played moves best there, which is a linear
condition. Any such choice will do, since settling a set only removes conditions.

With more players, each one's mistakes are settled so in turn, while the others' stay as they are.
That can miss trembles where two players' mistakes together decide a belief.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np
from gmpy2 import mpq

from solvers.core.literals import clear_denominators
from solvers.interrupt import check_cancelled
from solvers.linalg.cone import weights_in_cone
from solvers.trees.sequences import SequenceForm
from solvers.trees.sequential import (
    Trembles,
    continuation_values,
    even_trembles,
    is_sequential,
    node_weights,
)

SMALL_NODES = 3000  # up to which trembles are sought for any equilibrium
# Of a set: by last mistake, a played move's leads over the others.
Conditions = dict[int, list[mpq]]


def supporting_trembles(
    game: SequenceForm, behaviour: Sequence[mpq], on_step: Callable[[], object] = check_cancelled
) -> Trembles | None:
    found = even_trembles(behaviour)
    if is_sequential(game, behaviour, found):
        return found
    values = continuation_values(game, behaviour)
    for player in range(game.players):
        own, mistakes = game.sequences_of(player), _Mistakes(game, behaviour, player)
        others = Trembles([*found.coefficients], [*found.orders])
        others.coefficients[own] = [mpq(1)] * (own.stop - own.start)
        others.orders[own] = [0] * (own.stop - own.start)
        sets = _conditions(game, behaviour, player, mistakes, node_weights(game, others), values)
        # If they cannot all be met, those that another player's mistakes bear on are left to it.
        alone = [conditions for conditions, is_shared in sets if not is_shared]
        if not mistakes.order([conditions for conditions, _ in sets], on_step) and (
            len(alone) == len(sets) or not mistakes.order(alone, on_step)
        ):
            return None
        mistakes.write(found)
    return found if is_sequential(game, behaviour, found) else None


class _Mistakes:
    """One player's. The empty sequence counts as the first, of order 0 and weight 1."""

    def __init__(self, game: SequenceForm, behaviour: Sequence[mpq], player: int) -> None:
        root = self._root = int(game.roots[player])
        self.last = {root: (root, mpq(1))}  # of each sequence, and the chance of the moves since
        self._parents: dict[int, int] = {}
        self._next: dict[int, list[int]] = defaultdict(list)
        self._terms: dict[int, tuple[mpq, int]] = {}
        for parent, first, stop in game.sets_of(player).tolist():
            mistake, chance = self.last[parent]
            for move in range(first, stop):
                self.last[move] = (mistake, chance * behaviour[move])
                if not behaviour[move]:
                    self.last[move], self._parents[move] = (move, mpq(1)), parent
                    self._next[mistake].append(move)

    def order(self, sets: list[Conditions], on_step: Callable[[], object]) -> bool:
        waiting, order = {self._root}, 0
        while waiting:
            on_step()
            if not (weights := _next_weights(waiting, sets, on_step)):
                return False
            for mistake, weight in weights.items():
                self._terms[mistake] = weight, order
                waiting.remove(mistake)
                waiting.update(self._next[mistake])
            sets, order = [one for one in sets if one.keys().isdisjoint(weights)], order + 1
        return True

    def write(self, trembles: Trembles) -> None:
        for move, parent in self._parents.items():
            earlier, chance = self.last[parent]
            (weight, order), (before, earlier_order) = self._terms[move], self._terms[earlier]
            trembles.coefficients[move] = weight / (before * chance)
            trembles.orders[move] = order - earlier_order


def _conditions(
    game: SequenceForm,
    behaviour: Sequence[mpq],
    player: int,
    mistakes: _Mistakes,
    by_others: tuple[list[mpq], list[int]],
    values: list[list[mpq]],
) -> list[tuple[Conditions, bool]]:
    """For each set of the other players; and whether their mistakes differ between its nodes.
    `by_others` has each node's weight and order without this player's moves."""
    last, nodes, sets = game.last_moves(player).tolist(), game.nodes, []
    children, starts = nodes.children.tolist(), nodes.child_starts.tolist()
    (chances, orders), moves = by_others, range(game.count)[game.sequences_of(player)]
    slips = mistakes_on_paths(game, [not (p or move in moves) for move, p in enumerate(behaviour)])
    for at in np.flatnonzero(game.owners != player).tolist():
        check_cancelled()
        (_, first, stop), own = game.sets[at].tolist(), values[game.owners[at]]
        played = [move - first for move in range(first, stop) if behaviour[move]]
        pairs = [(played[0], other) for other in range(stop - first)]
        pairs += [(other, played[0]) for other in played[1:]]
        members = sorted(filter(chances.__getitem__, game.members[at]), key=orders.__getitem__)
        conditions, least = Conditions(), dict[int, int]()
        for node in members:
            mistake, since = mistakes.last[last[node]]
            if least.setdefault(mistake, orders[node]) == orders[node]:
                after = [own[child] for child in children[starts[node] : starts[node + 1]]]
                leads = conditions.setdefault(mistake, [mpq()] * len(pairs))
                for k, (one, other) in enumerate(pairs):
                    leads[k] += chances[node] * since * (after[one] - after[other])
        sets.append((conditions, len({slips[node] for node in members}) > 1))
    return sets


def mistakes_on_paths(game: SequenceForm, is_mistake: Sequence[bool]) -> list[frozenset[int]]:
    """For each node, the mistakes on the way to it."""
    found: list[frozenset[int]] = [frozenset()]
    steps = zip(game.nodes.parents[1:].tolist(), game.arrivals[1:].tolist(), strict=True)
    for parent, move in steps:
        check_cancelled()
        found.append(found[parent] | {move} if is_mistake[move] else found[parent])
    return found


def _next_weights(
    waiting: set[int], sets: list[Conditions], on_step: Callable[[], object]
) -> dict[int, mpq]:
    """For some of the mistakes that may come next. Empty if none can."""
    harmful = {mistake for one in sets for mistake, leads in one.items() if min(leads) < 0}
    if harmless := waiting - harmful:
        return dict.fromkeys(sorted(harmless), mpq(1))
    columns, rows = sorted(waiting), []
    for one in sets:
        for k in range(len(next(iter(one.values()), ()))):
            row = [one[mistake][k] if mistake in one else mpq() for mistake in columns]
            if min(row) < 0:
                rows.append(clear_denominators(row)[0])
    weights = weights_in_cone(rows, range(len(columns)), on_step) or {}
    return {columns[at]: mpq(weight, max(weights.values())) for at, weight in weights.items()}
