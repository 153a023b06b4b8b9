"""Finding trembles that make a given profile of two players sequential, or that none can.

A player's beliefs depend only on how the opponent trembles. Each move that the opponent does not
play is a *mistake*, and a node's weight comes from the last mistake on the way to it. Mistakes are
given their orders one after another. Those of the next order decide the beliefs at every set that
they are the first to reach, so their weights must make the played moves best there, which is a
linear condition. Any such choice will do, since settling a set only removes conditions.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence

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
Conditions = dict[
    int, list[mpq]
]  # of a set: by last mistake, a played move's leads over the others


def supporting_trembles(
    game: SequenceForm, behaviour: Sequence[mpq], on_step: Callable[[], object] = check_cancelled
) -> Trembles | None:
    """With more than two players, only even trembles are tried."""
    even = even_trembles(behaviour)
    if is_sequential(game, behaviour, even):
        return even
    if game.players != 2:
        return None
    found = Trembles([*even.coefficients], [*even.orders])
    chances = node_weights(game, Trembles([mpq(1)] * game.count, even.orders))[0]
    for player, values in enumerate(continuation_values(game, behaviour)):
        opponent = _Mistakes(game, behaviour, 1 - player)
        sets = _conditions(game, behaviour, player, opponent, chances, values)
        if not opponent.order(sets, on_step):
            return None
        opponent.write(found)
    return found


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
    opponent: _Mistakes,
    chances: list[mpq],
    values: list[mpq],
) -> list[Conditions]:
    theirs, nodes, sets = game.last_moves(1 - player).tolist(), game.nodes, []
    children, starts = nodes.children.tolist(), nodes.child_starts.tolist()
    for at in range(game.set_starts[player], game.set_starts[player + 1]):
        check_cancelled()
        _, first, stop = game.sets[at].tolist()
        played = [move - first for move in range(first, stop) if behaviour[move]]
        pairs = [(played[0], other) for other in range(stop - first)]
        pairs += [(other, played[0]) for other in played[1:]]
        conditions: Conditions = {}
        for node in filter(chances.__getitem__, game.members[at]):
            mistake, since = opponent.last[theirs[node]]
            after = [values[child] for child in children[starts[node] : starts[node + 1]]]
            leads = conditions.setdefault(mistake, [mpq()] * len(pairs))
            for k, (one, other) in enumerate(pairs):
                leads[k] += chances[node] * since * (after[one] - after[other])
        sets.append(conditions)
    return sets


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
