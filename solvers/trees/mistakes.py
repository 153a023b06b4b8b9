"""A *mistake* is a move that is not played. These are the linear conditions on their weights."""

from collections.abc import Callable, Iterator, Sequence

from gmpy2 import mpq

from solvers.core.literals import clear_denominators
from solvers.interrupt import check_cancelled
from solvers.linalg.cone import weights_in_cone
from solvers.trees.sequences import SequenceForm
from solvers.trees.sequential import Trembles, continuation_values, node_weights

Leads = list[mpq]  # at a node, what a played move earns more than each other move
Conditions = dict[int, Leads]  # of a set: by mistake, the leads that its weight multiplies


def mistakes_on_paths(game: SequenceForm, is_mistake: Sequence[bool]) -> list[frozenset[int]]:
    """For each node, the mistakes on the way to it."""
    found: list[frozenset[int]] = [frozenset()]
    steps = zip(game.nodes.parents[1:].tolist(), game.arrivals[1:].tolist(), strict=True)
    for parent, move in steps:
        check_cancelled()
        found.append(found[parent] | {move} if is_mistake[move] else found[parent])
    return found


def leads_by_set(game: SequenceForm, behaviour: Sequence[mpq]) -> Iterator[dict[int, Leads]]:
    """For each set, by node that can occur. Each is weighed by chance's moves on the way. The
    played moves are best just if the weighted sums of these are not negative."""
    chances = node_weights(game, Trembles([mpq(1)] * game.count, [0] * game.count))[0]
    values, nodes = continuation_values(game, behaviour), game.nodes
    children, starts = nodes.children.tolist(), nodes.child_starts.tolist()
    for members, player, (_, first, stop) in zip(
        game.members, game.owners, game.sets.tolist(), strict=True
    ):
        check_cancelled()
        played = [move - first for move in range(first, stop) if behaviour[move]]
        pairs = [(played[0], other) for other in range(stop - first)]
        pairs += [(other, played[0]) for other in played[1:]]
        leads = {}
        for node in filter(chances.__getitem__, members):
            after = [values[player][child] for child in children[starts[node] : starts[node + 1]]]
            leads[node] = [chances[node] * (after[one] - after[other]) for one, other in pairs]
        yield leads


def add_leads(conditions: Conditions, mistake: int, weight: mpq, leads: Leads) -> None:
    earlier = conditions.get(mistake) or [mpq()] * len(leads)
    conditions[mistake] = [
        total + weight * lead for total, lead in zip(earlier, leads, strict=True)
    ]


def next_weights(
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
