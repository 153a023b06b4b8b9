"""Pure equilibria, and the actions that a search can do without."""

import numpy as np
from gmpy2 import mpq

from solvers.core.payoffs import joint
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Ints
from solvers.kernels.players.earnings import mark_needless
from solvers.n_player.tensors import Sides

_MOST_ROUNDS = 50


def pure_equilibria(sides: Sides) -> Ints:
    """Each as its players' actions. Rounding keeps the order, so floats decide unless they tie."""
    is_stable = np.ones(sides.shape, bool)
    for player, own in enumerate(sides.numbers.floats):
        check_cancelled()
        if sides.numbers.slots is not None:
            shape = [*(sides.shape[other] for other in sides.others(player)), -1]
            own = np.moveaxis(sides.tables[player].in_true_order().reshape(shape), -1, player)
        is_stable &= own == own.max(axis=player, keepdims=True)
    return np.argwhere(is_stable)


def as_flat(sides: Sides, actions: Ints) -> list[mpq]:
    flat = [mpq()] * sides.count
    for part, action in zip(sides.parts, actions.tolist(), strict=True):
        flat[part.start + action] = mpq(1)
    return flat


def needed_actions(sides: Sides) -> list[Ints]:
    """By iterated weak dominance. An equilibrium of what is left is one of the whole."""
    left = [*map(np.arange, sides.shape)]
    for _ in range(_MOST_ROUNDS):
        before = sum(map(len, left))
        for player, table in enumerate(sides.tables):
            check_cancelled()
            is_needless = np.zeros(len(left[player]), np.int64)
            mark_needless(table.scaled, left[player], joint(sides.shape, left, player), is_needless)
            left[player] = left[player][is_needless == 0]
        if sum(map(len, left)) == before:
            break
    return left
