"""A behaviour's expected payoffs and regrets: a pass down each player's sets, one over the cells,
and one up the sets."""

from typing import Any, NamedTuple

import numba
import numpy as np

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import FLOATS, INTS, MATRIX, entry, kernel

# Columns of a player's regrets, all with payoffs from 0 to 1.
PAYOFF, GAIN, WORST_SHORTFALL, ALL_SHORTFALLS = range(4)


class Table(NamedTuple):
    """The sequence form in arrays. A cell is a combination of sequences that leads to a leaf."""

    sets: Ints  # parent, first and stop, among the sequences; a set comes after its parent's
    set_starts: Ints  # of each player
    roots: Ints  # each player's empty sequence
    cells: Any  # [player, cell]: the sequence that leads there
    weights: Floats  # [player, cell]: the payoff times chance
    # With two players, each one's cells are in the order of the other's sequences, and these say
    # where each sequence's start. Those that are not played can then be passed over.
    starts: Ints


TABLE = numba.types.NamedTuple(
    [numba.int64[:, ::1], INTS, INTS, numba.uint32[:, ::1], MATRIX, INTS], Table
)


@kernel
def fill_realization_plan(table: Table, player: int, behaviour: Floats, plan: Floats) -> None:
    plan[table.roots[player]] = 1.0
    for at in range(table.set_starts[player], table.set_starts[player + 1]):
        reach = plan[table.sets[at, 0]]
        for move in range(table.sets[at, 1], table.sets[at, 2]):
            plan[np.uint64(move)] = reach * behaviour[np.uint64(move)]


@kernel
def _add_two_player_payoffs(table: Table, player: int, plan: Floats, payoffs: Floats) -> None:
    own, weights, other = table.cells[player], table.weights[player], 1 - player
    offset = len(own) * other
    for move in range(table.roots[other], table.roots[other + 1]):
        reach = plan[move]
        if reach > 0:
            for cell in range(table.starts[move] - offset, table.starts[move + 1] - offset):
                payoffs[own[np.uint64(cell)]] += weights[np.uint64(cell)] * reach


@kernel
def fill_sequence_payoffs(table: Table, player: int, plan: Floats, payoffs: Floats) -> None:
    """The expected payoff from the leaves that each of the player's sequences leads to directly."""
    players, count = table.cells.shape
    own, weights = table.cells[player], table.weights[player]
    for move in range(table.roots[player], table.roots[player + 1]):
        payoffs[move] = 0.0
    if players == 2:
        _add_two_player_payoffs(table, player, plan, payoffs)
        return
    for cell in range(count):
        weight = weights[cell]
        for other in range(players):
            if other != player:
                weight *= plan[table.cells[other, cell]]
        payoffs[own[cell]] += weight


@entry(TABLE, FLOATS, FLOATS, FLOATS, MATRIX)
def measure_behaviour(
    table: Table, behaviour: Floats, plan: Floats, shortfalls: Floats, regrets: Floats
) -> None:
    """A move's shortfall is against its set's best, when the player plays its best afterwards."""
    for player in range(len(regrets)):
        fill_realization_plan(table, player, behaviour, plan)
    for player in range(len(regrets)):
        fill_sequence_payoffs(table, player, plan, shortfalls)
        root, payoff, gain, worst, total = table.roots[player], 0.0, 0.0, 0.0, 0.0
        for move in range(root, table.roots[player + 1]):
            payoff += plan[move] * shortfalls[move]
        for at in range(table.set_starts[player + 1] - 1, table.set_starts[player] - 1, -1):
            best = 0.0
            for move in range(table.sets[at, 1], table.sets[at, 2]):
                best = max(best, shortfalls[move])
            shortfalls[table.sets[at, 0]] += best
            for move in range(table.sets[at, 1], table.sets[at, 2]):
                shortfalls[move] = best - shortfalls[move]
                if plan[move] > 0:
                    gain += plan[move] * shortfalls[move]
                    worst, total = max(worst, shortfalls[move]), total + shortfalls[move]
        shortfalls[root] = 0.0
        regrets[player, PAYOFF], regrets[player, GAIN] = payoff, gain
        regrets[player, WORST_SHORTFALL], regrets[player, ALL_SHORTFALLS] = worst, total
