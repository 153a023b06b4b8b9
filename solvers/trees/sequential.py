"""What `sequential` means (Kreps and Wilson, 1982). All of it is in rationals.

The evidence says how players tremble: each move is taken with chance c·εᵏ, to first order. As ε
falls to 0, play tends to the moves with k = 0, and Bayes' rule at each information set tends to the
nodes of least order, in proportion to their coefficients. Those beliefs are consistent by
construction. It remains to check that no move beats one that is played, under them. With perfect
recall, no longer deviation can then gain either (Hendon, Jacobsen and Sloth, 1996).

A node after a chance move of probability 0 cannot occur. A set of only such nodes has no beliefs.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from solvers.interrupt import check_cancelled
from solvers.trees.sequences import SequenceForm

_ZERO, _ONE = mpq(0), mpq(1)
_NODES_PER_CHECK = 2048


class Trembles(NamedTuple):
    """Each move's c and k, by sequence. An empty sequence has 1 and 0."""

    coefficients: list[mpq]
    orders: list[int]

    def limit(self) -> list[mpq]:
        return [_ZERO if k else c for c, k in zip(*self, strict=True)]


class Assessment(NamedTuple):
    """Of one information set."""

    order: int  # 0 if play comes there without a tremble
    beliefs: list[mpq]  # the chance of each node, depth first
    values: list[mpq]  # what each move earns under them


def even_trembles(behaviour: Sequence[mpq]) -> Trembles:
    """Every mistake is as likely as any other."""
    return Trembles([p or _ONE for p in behaviour], [0 if p else 1 for p in behaviour])


def is_sequential(game: SequenceForm, behaviour: Sequence[mpq], trembles: Trembles) -> bool:
    """`behaviour` is known to be a distribution at each set."""
    if min(trembles.coefficients) <= 0 or min(trembles.orders) < 0:
        return False
    if trembles.limit() != [*behaviour]:
        return False
    for first, found in zip(game.firsts.tolist(), assessments(game, trembles), strict=True):
        best = max(found.values) if found else None
        for move, value in enumerate(found.values if found else (), first):
            if behaviour[move] and value != best:
                return False
    return True


def assessments(game: SequenceForm, trembles: Trembles) -> Iterator[Assessment | None]:
    """For each player's sets in turn. None for a set that chance rules out."""
    weights, orders = node_weights(game, trembles)
    values, nodes = continuation_values(game, trembles.limit()), game.nodes
    children, starts = nodes.children.tolist(), nodes.child_starts.tolist()
    for members, player, size in zip(game.members, game.owners, game.sizes.tolist(), strict=True):
        check_cancelled()
        least = min((orders[node] for node in members if weights[node]), default=None)
        if least is None:
            yield None
            continue
        leading = [weights[node] if orders[node] == least else _ZERO for node in members]
        total, own, earned = sum(leading), values[player], [_ZERO] * size
        beliefs = [weight / total for weight in leading]
        for belief, node in zip(beliefs, members, strict=True):
            for move in range(size if belief else 0):
                earned[move] += belief * own[children[starts[node] + move]]
        yield Assessment(least, beliefs, earned)


def node_weights(game: SequenceForm, trembles: Trembles) -> tuple[list[mpq], list[int]]:
    """The c and k of the chance that play comes to each node."""
    weights = game.exact_steps(trembles.coefficients)
    orders = np.array(trembles.orders, object)[game.arrivals].tolist()
    for node, parent in enumerate(game.nodes.parents[1:].tolist(), 1):
        if not node % _NODES_PER_CHECK:
            check_cancelled()
        weights[node] *= weights[parent]
        orders[node] += orders[parent]
    return weights, orders


def continuation_values(game: SequenceForm, behaviour: Sequence[mpq]) -> list[list[mpq]]:
    """What each player expects from each node on."""
    steps, parents = game.exact_steps(behaviour), game.nodes.parents.tolist()
    table = np.full((game.players, len(parents)), _ZERO)
    table[:, game.nodes.leaves] = game.leaf_payoffs.exact.T
    values = table.tolist()
    for node in range(len(parents) - 1, 0, -1):
        if not node % _NODES_PER_CHECK:
            check_cancelled()
        if step := steps[node]:
            for own in values:
                own[parents[node]] += step * own[node]
    return values
