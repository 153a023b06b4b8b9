"""Counterfactual regret: predictive, alternating and clipped (Farina, Kroer and Sandholm, 2021)."""

import numba
import numpy as np

from solvers.kernels.arrays import Floats
from solvers.kernels.jit import MATRIX, entry, kernel
from solvers.kernels.trees.passes import TABLE, Table, earn, realise

BEHAVIOUR, PLAN, MEAN_PLAN, _REGRETS, _EARNED, _EXPECTED = range(6)
VECTORS = 6


@kernel
def _respond(table: Table, player: int, vectors: Floats) -> None:
    """`earned` is what the old behaviour got below each move. `expected` is what the new one will
    get if the others stay as they are, and is the prediction."""
    behaviour, regrets = vectors[BEHAVIOUR], vectors[_REGRETS]
    earned, expected = vectors[_EARNED], vectors[_EXPECTED]
    for move in range(table.roots[player], table.roots[player + 1]):
        expected[move] = earned[move]
    for at in range(table.set_starts[player + 1] - 1, table.set_starts[player] - 1, -1):
        first, stop = np.uint64(table.sets[at, 1]), np.uint64(table.sets[at, 2])
        got = foreseen = mass = ahead = 0.0
        for move in range(first, stop):
            got += behaviour[move] * earned[move]
            foreseen += behaviour[move] * expected[move]
        for move in range(first, stop):
            regrets[move] = max(regrets[move] + earned[move] - got, 0.0)
            mass += max(regrets[move] + expected[move] - foreseen, 0.0)
        if mass > 1e-290:  # its inverse is finite
            for move in range(first, stop):
                behaviour[move] = max(regrets[move] + expected[move] - foreseen, 0.0) * (1 / mass)
                ahead += behaviour[move] * expected[move]
        else:
            ahead = foreseen
        earned[table.sets[at, 0]] += got
        expected[table.sets[at, 0]] += ahead


@entry(TABLE, MATRIX, numba.int64, numba.int64)
def learn(table: Table, vectors: Floats, age: int, rounds: int) -> None:
    """`age` is the rounds so far. The mean weighs each round by its age squared."""
    players, plan, mean = len(table.roots) - 1, vectors[PLAN], vectors[MEAN_PLAN]
    for player in range(players):
        realise(table, player, vectors[BEHAVIOUR], plan)
    for now in range(age + 1, age + rounds + 1):
        for player in range(players):
            earn(table, player, plan, vectors[_EARNED])
            _respond(table, player, vectors)
            realise(table, player, vectors[BEHAVIOUR], plan)
        share = 6 * now / ((now + 1.0) * (2 * now + 1))
        for move in range(len(plan)):
            mean[move] += share * (plan[move] - mean[move])
