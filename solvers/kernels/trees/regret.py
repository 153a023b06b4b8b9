"""Counterfactual regret: predictive, alternating and clipped (Farina, Kroer and Sandholm, 2021)."""

import numba
import numpy as np

from solvers.kernels.arrays import Floats
from solvers.kernels.jit import MATRIX, entry, kernel
from solvers.kernels.trees.passes import TABLE, Table, fill_realization_plan, fill_sequence_payoffs

BEHAVIOUR, PLAN, MEAN_PLAN, _REGRETS, _PAYOFFS, _PREDICTIONS = range(6)
VECTORS = 6


@kernel
def _match_regrets(table: Table, player: int, vectors: Floats) -> None:
    """`payoffs` is what the old behaviour got below each move. `predictions` is what the new one
    will get if the others stay as they are."""
    behaviour, regrets = vectors[BEHAVIOUR], vectors[_REGRETS]
    payoffs, predictions = vectors[_PAYOFFS], vectors[_PREDICTIONS]
    for move in range(table.roots[player], table.roots[player + 1]):
        predictions[move] = payoffs[move]
    for at in range(table.set_starts[player + 1] - 1, table.set_starts[player] - 1, -1):
        first, stop = np.uint64(table.sets[at, 1]), np.uint64(table.sets[at, 2])
        value = old_prediction = mass = new_prediction = 0.0
        for move in range(first, stop):
            value += behaviour[move] * payoffs[move]
            old_prediction += behaviour[move] * predictions[move]
        for move in range(first, stop):
            regrets[move] = max(regrets[move] + payoffs[move] - value, 0.0)
            mass += max(regrets[move] + predictions[move] - old_prediction, 0.0)
        if mass > 1e-290:  # its inverse is finite
            for move in range(first, stop):
                regret = max(regrets[move] + predictions[move] - old_prediction, 0.0)
                behaviour[move] = regret * (1 / mass)
                new_prediction += behaviour[move] * predictions[move]
        else:
            new_prediction = old_prediction
        payoffs[table.sets[at, 0]] += value
        predictions[table.sets[at, 0]] += new_prediction


@entry(TABLE, MATRIX, numba.int64, numba.int64)
def learn(table: Table, vectors: Floats, age: int, rounds: int) -> None:
    """`age` is the rounds so far. The mean weighs each round by its age squared."""
    players, plan, mean = len(table.roots) - 1, vectors[PLAN], vectors[MEAN_PLAN]
    for player in range(players):
        fill_realization_plan(table, player, vectors[BEHAVIOUR], plan)
    for now in range(age + 1, age + rounds + 1):
        for player in range(players):
            fill_sequence_payoffs(table, player, plan, vectors[_PAYOFFS])
            _match_regrets(table, player, vectors)
            fill_realization_plan(table, player, vectors[BEHAVIOUR], plan)
        share = 6 * now / ((now + 1.0) * (2 * now + 1))
        for move in range(len(plan)):
            mean[move] += share * (plan[move] - mean[move])
