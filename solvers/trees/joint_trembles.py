"""Trembles that make a given profile of three or more players sequential.

A node's weight is a product of several players' mistakes, so the conditions are not linear. But
they are where each node has only one mistake left without a weight. Those mistakes are settled
together, and each round's are rarer than any path of earlier ones. This may miss trembles.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from solvers.trees.mistakes import (
    Conditions,
    Leads,
    add_leads,
    leads_by_set,
    mistakes_on_paths,
    next_weights,
)
from solvers.trees.sequences import SequenceForm
from solvers.trees.sequential import Trembles, even_trembles, is_sequential, node_weights


class _Node(NamedTuple):
    mistakes: frozenset[int]  # but for those that all of its set's nodes share
    leads: Leads  # weighed by the moves that are played on the way


def joint_trembles(
    game: SequenceForm, behaviour: Sequence[mpq], on_step: Callable[[], object]
) -> Trembles | None:
    found, sets = even_trembles(behaviour), _unreached_sets(game, behaviour)
    waiting, order = {move for move, share in enumerate(behaviour) if not share}, 1
    while sets:
        on_step()
        conditions = [_linear_conditions(nodes, waiting, found) for nodes in sets]
        due = {mistake for one in conditions for mistake in one}
        due = due or {min(waiting & sets[0][0].mistakes)}
        if not (weights := next_weights(due, conditions, on_step)):
            return None
        for mistake, weight in weights.items():
            found.coefficients[mistake], found.orders[mistake] = weight, order
        waiting -= weights.keys()
        order += max(_order(node.mistakes - waiting, found) for nodes in sets for node in nodes)
        sets = [nodes for nodes in sets if all(node.mistakes & waiting for node in nodes)]
    for mistake in waiting:
        found.orders[mistake] = order
    return found if is_sequential(game, behaviour, found) else None


def _unreached_sets(game: SequenceForm, behaviour: Sequence[mpq]) -> list[list[_Node]]:
    """Those whose beliefs depend on the trembles."""
    paths = mistakes_on_paths(game, [not share for share in behaviour])
    weights = node_weights(game, even_trembles(behaviour))[0]
    chances = node_weights(game, Trembles([mpq(1)] * game.count, [0] * game.count))[0]
    sets = []
    for leads in filter(None, leads_by_set(game, behaviour)):
        shared = frozenset.intersection(*(paths[node] for node in leads))
        nodes = [
            _Node(paths[node] - shared, [weights[node] / chances[node] * lead for lead in own])
            for node, own in leads.items()
        ]
        if all(node.mistakes for node in nodes):
            sets.append(nodes)
    return sets


def _order(mistakes: frozenset[int], trembles: Trembles) -> int:
    return sum(trembles.orders[mistake] for mistake in mistakes)


def _linear_conditions(nodes: list[_Node], waiting: set[int], trembles: Trembles) -> Conditions:
    """From the likeliest of the nodes that wait for one mistake."""
    ready = [node for node in nodes if len(node.mistakes & waiting) == 1]
    least = min((_order(node.mistakes - waiting, trembles) for node in ready), default=0)
    conditions: Conditions = {}
    for mistakes, leads in ready:
        if _order(settled := mistakes - waiting, trembles) == least:
            weight = math.prod((trembles.coefficients[one] for one in settled), start=mpq(1))
            add_leads(conditions, min(mistakes & waiting), weight, leads)
    return conditions
