"""Pure equilibria, and the removal of weakly dominated actions."""

import numpy as np
from gmpy2 import mpq

from solvers.core.payoffs import joint
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Ints
from solvers.kernels.players.expected_payoffs import mark_dominated
from solvers.n_player.tensors import PayoffTensors

_MOST_ROUNDS = 50


def pure_equilibria(tensors: PayoffTensors) -> Ints:
    """Each as its players' actions."""
    return np.argwhere(_is_stable(tensors))


def stable_outcomes(tensors: PayoffTensors, is_symmetric: bool) -> Ints:
    """The same as positions among all outcomes, which is quicker where there are millions."""
    is_stable = _is_stable(tensors).ravel()
    if not is_symmetric:
        return np.flatnonzero(is_stable)
    alike = np.ravel_multi_index([np.arange(count) for count in tensors.shape], tensors.shape)
    return alike[is_stable[alike]]


def _is_stable(tensors: PayoffTensors) -> np.ndarray:
    """Rounding keeps the order, so floats decide unless they tie."""
    is_stable = np.ones(tensors.shape, bool)
    for player, own in enumerate(tensors.numbers.floats):
        check_cancelled()
        if tensors.numbers.slots is not None:
            shape = [*(tensors.shape[other] for other in tensors.others(player)), -1]
            own = np.moveaxis(tensors.in_true_order[player].reshape(shape), -1, player)
        is_stable &= own == own.max(axis=player, keepdims=True)
    return is_stable


def actions_at(tensors: PayoffTensors, outcome: int) -> Ints:
    return np.array(np.unravel_index(outcome, tensors.shape))


def as_flat(tensors: PayoffTensors, actions: Ints) -> list[mpq]:
    flat = [mpq()] * tensors.count
    for part, action in zip(tensors.parts, actions.tolist(), strict=True):
        flat[part.start + action] = mpq(1)
    return flat


def undominated_actions(tensors: PayoffTensors) -> list[Ints]:
    """By iterated weak dominance. An equilibrium of what is left is one of the whole."""
    left = [*map(np.arange, tensors.shape)]
    for _ in range(_MOST_ROUNDS):
        before = sum(map(len, left))
        for player, table in enumerate(tensors.tables):
            check_cancelled()
            is_dominated = np.zeros(len(left[player]), np.int64)
            against = joint(tensors.shape, left, player)
            mark_dominated(table.scaled, left[player], against, is_dominated)
            left[player] = left[player][is_dominated == 0]
        if sum(map(len, left)) == before:
            break
    return left
