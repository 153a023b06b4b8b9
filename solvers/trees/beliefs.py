"""What a player believes at each information set, and what each action earns there, in floats."""

from collections.abc import Sequence

import numpy as np
from gmpy2 import mpq

from solvers.core.literals import float_value, nearest_float
from solvers.core.rationals import reportable
from solvers.kernels.arrays import Floats
from solvers.kernels.trees.subgames import average_upwards
from solvers.trees.nodes import spans
from solvers.trees.sequences import SequenceForm
from solvers.trees.sequential import Trembles, assessments, even_trembles

BySet = list[list[float] | None]  # None where there are no beliefs
_MOST_EXACT_NODES = 20_000


def beliefs_and_values(
    game: SequenceForm, behaviour: Floats, exact: Sequence[mpq] | None, trembles: Trembles | None
) -> tuple[BySet, BySet]:
    """Without trembles, Bayes' rule says nothing of a set that play never comes to."""
    if exact is None or len(game.nodes) > _MOST_EXACT_NODES:
        return _in_floats(game, behaviour, trembles)
    found = [
        one if one and (trembles or not one.order) else None
        for one in assessments(game, trembles or even_trembles(exact))
    ]
    beliefs = [one and [*map(nearest_float, one.beliefs)] for one in found]
    return beliefs, [one and [*map(reportable, one.values)] for one in found]


def _in_floats(
    game: SequenceForm, behaviour: Floats, trembles: Trembles | None
) -> tuple[BySet, BySet]:
    if not len(game.sizes):
        return [], []
    nodes, (members, starts) = game.nodes, game.nodes_by_set
    beliefs = _beliefs(game, behaviour, trembles)
    onwards = np.zeros((len(nodes), game.players))
    onwards[nodes.leaves] = game.leaf_payoffs.scaled
    average_upwards(nodes.parents, game.steps(behaviour), onwards)
    counts = nodes.counts[members]
    children = nodes.children[spans(nodes.child_starts[members], counts)]
    earned = (
        np.repeat(beliefs, counts) * onwards[children, np.repeat(nodes.movers[members], counts)]
    )
    values = _in_own_units(game, np.bincount(game.arrivals[children], earned, game.count))
    is_known, chances = np.add.reduceat(beliefs, starts[:-1]) > 0, beliefs.tolist()
    bounds = zip(is_known.tolist(), starts.tolist(), starts[1:].tolist(), strict=False)
    moves = zip(is_known.tolist(), game.sets.tolist(), strict=True)
    return (
        [chances[start:stop] if known else None for known, start, stop in bounds],
        [values[first:stop] if known else None for known, (_, first, stop) in moves],
    )


def _beliefs(game: SequenceForm, behaviour: Floats, trembles: Trembles | None) -> Floats:
    """For each of `nodes_by_set`. Logarithms keep a deep node's weight from underflowing."""
    nodes, (members, starts) = game.nodes, game.nodes_by_set

    def of_set(combine: np.ufunc, values: Floats) -> Floats:
        return np.repeat(combine.reduceat(values, starts[:-1]), np.diff(starts))

    coefficients = np.array(trembles.coefficients, np.float64) if trembles else behaviour
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = nodes.along_paths(np.add, np.log(game.steps(coefficients)))[members]
        if trembles:
            orders = nodes.along_paths(np.add, np.array(trembles.orders, np.float64)[game.arrivals])
            orders = np.where(logs > -np.inf, orders[members], np.inf)
            logs[orders > of_set(np.minimum, orders)] = -np.inf
        weights = np.nan_to_num(np.exp(logs - of_set(np.maximum, logs)))
        return np.nan_to_num(weights / of_set(np.add, weights))


def _in_own_units(game: SequenceForm, scaled: np.ndarray) -> list[float]:
    values: list[float] = []
    for player, (low, span) in enumerate(game.leaf_payoffs.units):
        own = scaled[game.sequences_of(player)]
        if abs(low) + span < 1e300:
            values += (float(low) + float(span) * own).tolist()
        else:
            values += (reportable(low + span * float_value(value)) for value in own.tolist())
    return values
