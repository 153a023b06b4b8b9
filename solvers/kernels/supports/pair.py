"""Evaluating a pair of equally large supports, in floats."""

from typing import NamedTuple

import numba
import numpy as np

from solvers.kernels.arrays import Floats, Ints, padded
from solvers.kernels.jit import FLOATS, INTS, MATRIX, inline, kernel
from solvers.kernels.vectors.dense import add_scaled, clear, invert

NEARLY_ZERO = 1e-11


class Side(NamedTuple):
    """One player's support and the mix on it that makes the opponent's support indifferent."""

    actions: int
    matrix: Floats  # the opponent's scaled payoffs, [own action, reply]
    support: Ints
    mix: Floats
    kept: Floats  # the best strategy so far, over all actions
    expected: Floats  # the payoff of each reply against `mix`
    square: Floats
    swaps: Ints


SIDE = numba.types.NamedTuple([numba.int64, MATRIX, INTS, *[FLOATS] * 3, MATRIX, INTS], Side)


def new_side(matrix: Floats, largest: int) -> Side:
    actions, room = len(matrix), padded(largest + 1)
    support, swaps = np.zeros((2, room), np.int64)
    mix, kept, expected = np.zeros(room), np.zeros(actions), np.zeros(matrix.shape[1])
    return Side(actions, matrix, support, mix, kept, expected, np.zeros((room, room)), swaps)


@kernel
def _solve_mix(side: Side, replies: Ints, k: int) -> bool:
    """Negative weights are cut to zero, so that any pair of supports gives some profile."""
    stride = side.square.shape[1]
    for i in range(k):
        clear(side.square, i * stride, k)
        for p in range(k):
            side.square[i, p] = side.matrix[side.support[i], replies[p]]
    if not invert(side.square, k, side.swaps):
        return False
    clear(side.mix, 0, k)
    for p in range(k):
        add_scaled(side.mix, 0, 1.0, side.square, p * stride, k)
    total = 0.0
    for i in range(k):
        side.mix[i] = max(side.mix[i], 0.0)
        total += side.mix[i]
    for i in range(k):
        side.mix[i] /= total
    return total > 0.0


@kernel
def _gain(player: Side, opponent: Side, k: int) -> float:
    width = opponent.matrix.shape[1]
    clear(opponent.expected, 0, width)
    for i in range(k):
        row = opponent.support[i] * width
        add_scaled(opponent.expected, 0, opponent.mix[i], opponent.matrix, row, width)
    gain = 0.0
    for action in range(player.actions):
        gain = max(gain, opponent.expected[action])
    for i in range(k):
        gain -= player.mix[i] * opponent.expected[player.support[i]]
    return gain


@kernel
def support_epsilon(row: Side, column: Side, k: int, bound: float) -> float:
    """The ε of the supports' profile, or any number from `bound` up if it is no less."""
    if not (_solve_mix(row, column.support, k) and _solve_mix(column, row.support, k)):
        return np.inf
    gain = _gain(row, column, k)
    return gain if gain >= bound else max(gain, _gain(column, row, k))


@inline
def evaluation_cost(row: Side, column: Side, k: int) -> int:
    return 50 + k * k * (10 + k) + (k + 2) * (row.actions + column.actions) // 4


@kernel
def keep_mix(side: Side, k: int) -> None:
    for action in range(side.actions):
        side.kept[action] = 0.0
    for i in range(k):
        side.kept[side.support[i]] = side.mix[i]
