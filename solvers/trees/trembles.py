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

from solvers.interrupt import check_cancelled
from solvers.trees.joint_trembles import joint_trembles
from solvers.trees.mistakes import Conditions, Leads, add_leads, leads_by_set, next_weights
from solvers.trees.sequences import SequenceForm
from solvers.trees.sequential import (
    Trembles,
    even_trembles,
    is_sequential,
)

SMALL_NODES = 3000  # up to which trembles are sought for any equilibrium


def supporting_trembles(
    game: SequenceForm, behaviour: Sequence[mpq], on_step: Callable[[], object] = check_cancelled
) -> Trembles | None:
    """With more than two players, some may be missed."""
    found = even_trembles(behaviour)
    if is_sequential(game, behaviour, found):
        return found
    if game.players != 2:
        return joint_trembles(game, behaviour, on_step)
    leads = [*leads_by_set(game, behaviour)]
    for player in range(2):
        opponent, theirs = (
            _Mistakes(game, behaviour, 1 - player),
            game.last_moves(1 - player).tolist(),
        )
        own = leads[game.set_starts[player] : game.set_starts[player + 1]]
        if not opponent.order([_conditions(one, theirs, opponent) for one in own], on_step):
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
            if not (weights := next_weights(waiting, sets, on_step)):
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


def _conditions(leads: dict[int, Leads], theirs: list[int], opponent: _Mistakes) -> Conditions:
    """`theirs` is the opponent's sequence at each node."""
    conditions: Conditions = {}
    for node, own in leads.items():
        add_leads(conditions, *opponent.last[theirs[node]], own)
    return conditions
