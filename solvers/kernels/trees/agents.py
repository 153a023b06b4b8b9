"""The agent form, in which each information set chooses for itself: its payoffs and their Jacobian.

A node's `moves` entry is the sequence that leads to it, or 0 if chance does, and `steps` has that
move's probability. `values` is what each player expects from each node on. A move's expected payoff
is the sum, over the nodes of its set, of the node's weight times the mover's value after the move.
"""

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import FLOATS, INTS, MATRIX, entry


@entry(INTS, FLOATS)
def add_downwards(parents: Ints, values: Floats) -> None:
    """Add to each node's value those of all its ancestors."""
    for node in range(1, len(parents)):
        values[node] += values[parents[node]]


@entry(INTS, INTS, FLOATS, MATRIX, FLOATS)
def fill_counterfactual_reach(
    parents: Ints, movers: Ints, steps: Floats, by_player: Floats, weights: Floats
) -> None:
    """Each node's weight is the chance that chance and its mover's opponents lead there.
    `by_player` is scratch, whose first row is ones."""
    weights[0] = 1.0
    for node in range(1, len(parents)):
        parent = parents[node]
        for player in range(by_player.shape[1]):
            step = 1.0 if player == movers[parent] else steps[node]
            by_player[node, player] = by_player[parent, player] * step
        weights[node] = by_player[node, max(movers[node], 0)]


@entry(INTS, INTS, INTS, FLOATS, MATRIX, FLOATS)
def add_expected_payoffs(
    parents: Ints, moves: Ints, movers: Ints, weights: Floats, values: Floats, expected: Floats
) -> None:
    for node in range(1, len(parents)):
        if moves[node]:
            expected[moves[node]] += weights[parents[node]] * values[node, movers[parents[node]]]


@entry(INTS, INTS, INTS, FLOATS, FLOATS, MATRIX, FLOATS, MATRIX)
def add_jacobian(
    parents: Ints,
    moves: Ints,
    movers: Ints,
    steps: Floats,
    weights: Floats,
    values: Floats,
    baseline: Floats,
    jacobian: Floats,
) -> None:
    """In each move's log probability. Of two moves on one path, the later changes what the earlier
    leads to, and the earlier changes the weight of the later one's node. If a set's weights are
    beliefs, that is at the expense of its other nodes, so `baseline` must be the expected payoffs.
    """
    for node in range(1, len(parents)):
        move, below, chance = moves[node], parents[node], steps[node]
        if not move:
            continue
        mover = movers[below]
        excess = weights[below] * (values[node, mover] - baseline[move])
        while below and (chance != 0 or excess != 0):
            above, earlier = parents[below], moves[below]
            if earlier:
                jacobian[earlier, move] += weights[above] * chance * values[node, movers[above]]
                if movers[above] != mover:
                    jacobian[move, earlier] += excess
            below, chance = above, chance * steps[below]
