"""Iterated weak dominance by single actions, on the exact order of the payoffs."""

from collections.abc import Iterator

import numpy as np

from solvers.bimatrix.trembles import Spend
from solvers.core.payoffs import joint
from solvers.interrupt import check_cancelled, in_blocks
from solvers.kernels.arrays import Floats, Ints
from solvers.n_player.tensors import PayoffTensors

_FIRST_CELLS, _MOST_CELLS = 4000, 400_000  # compared at once
_CALL_NS, _CELL_NS = 15_000, 4
_STRIDE = 2_654_435_761  # a prime, larger than any table


def rounds_of_removal(tensors: PayoffTensors, spend: Spend) -> Iterator[list[Ints]]:
    """What each player has left after each round. All remove at once, and copies stay, so neither
    the order of the players nor that of the actions matters. An equilibrium of what is left is one
    of the whole game."""
    left = [*map(np.arange, tensors.shape)]
    while True:
        kept = [
            _undominated(table, left[player], joint(tensors.shape, left, player), spend)
            for player, table in enumerate(tensors.in_true_order)
        ]
        yield kept
        if sum(map(len, kept)) == sum(map(len, left)):
            return
        left = kept


def _undominated(table: Floats, actions: Ints, against: Ints, spend: Spend) -> Ints:
    """The actions that most often do best go first, and each takes out those that it dominates."""
    if len(actions) == 1:
        return actions
    spend(_CALL_NS + _CELL_NS * len(actions) * len(against))
    wins = np.zeros(len(actions), int)
    for rows in in_blocks(len(against), len(actions)):
        block = table[against[rows]][:, actions]
        wins += (block == block.max(axis=1, keepdims=True)).sum(axis=0)
    # Neighbouring rows are alike, so a scattered order refutes a false suspicion sooner.
    against = against[np.arange(len(against)) * (_STRIDE % len(against)) % len(against)]
    is_distinct, is_kept = np.ones(len(actions), bool), np.ones(len(actions), bool)
    original = np.arange(len(actions))  # of each copy
    for at in np.argsort(-wins, kind="stable").tolist():
        if not (is_kept[at] and is_distinct[at]):
            continue
        suspects = np.flatnonzero(is_kept & is_distinct & (wins <= wins[at]))
        suspects = suspects[suspects != at]
        never_better, is_copy = _never_better(table, actions[at], actions[suspects], against, spend)
        beaten, copies = suspects[never_better[~is_copy]], suspects[never_better[is_copy]]
        is_kept[beaten], is_distinct[copies], original[copies] = False, False, at
    return actions[is_kept[original]]


def _never_better(
    table: Floats, rival: int, suspects: Ints, against: Ints, spend: Spend
) -> tuple[Ints, np.ndarray]:
    """The positions of the suspects that never beat the rival, and which of those always tie."""
    left, is_copy = np.arange(len(suspects)), np.ones(len(suspects), bool)
    start, cells = 0, _FIRST_CELLS
    while len(left) and start < len(against):
        check_cancelled()
        rows = against[start : start + 1 + cells // len(left), None]
        spend(_CALL_NS + _CELL_NS * len(rows) * len(left))
        block, level = table[rows, suspects[left]], table[rows, rival]
        holds = (block <= level).all(axis=0)
        left, is_copy = left[holds], (is_copy & (block == level).all(axis=0))[holds]
        start, cells = start + len(rows), min(4 * cells, _MOST_CELLS)
    return left, is_copy
