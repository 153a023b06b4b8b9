"""Iterated weak dominance by single actions, on the exact order of the payoffs."""

from collections.abc import Iterator

import numpy as np

from solvers.bimatrix.trembles import Spend
from solvers.core.payoffs import joint
from solvers.interrupt import in_blocks
from solvers.kernels.arrays import Floats, Ints
from solvers.n_player.tensors import PayoffTensors

_FIRST_CELLS, _MOST_CELLS = 4000, 400_000  # compared at once
_CALL_NS, _COPY_NS, _CELL_NS = 30_000, 15, 3
_STRIDE = 2_654_435_761  # a prime, larger than any table


def rounds_of_removal(tensors: PayoffTensors, spend: Spend) -> Iterator[list[Ints]]:
    """What each player has left after each round. All remove at once, and copies stay, so neither
    the order of the players nor that of the actions matters. An equilibrium of what is left is one
    of the whole game. `spend` may raise to stop it."""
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


def scattered(count: int) -> Ints:
    """An order of joint actions in which the first few are a fair sample. Neighbours are alike."""
    return np.arange(count) * (_STRIDE % count) % count


def _undominated(table: Floats, actions: Ints, against: Ints, spend: Spend) -> Ints:
    """The actions that most often do best go first, and each takes out those that it dominates."""
    if len(actions) == 1:
        return actions
    spend(_CALL_NS + _COPY_NS * len(actions) * len(against))
    against = against[scattered(len(against))]
    payoffs, wins = np.empty((len(actions), len(against))), np.zeros(len(actions), int)
    for rows in in_blocks(len(against), 2 * len(actions)):
        block = payoffs[:, rows] = table[against[rows]].T[actions]
        wins += (block == block.max(axis=0)).sum(axis=1)
    is_distinct, is_kept = np.ones(len(actions), bool), np.ones(len(actions), bool)
    original = np.arange(len(actions))  # of each copy
    for at in np.argsort(-wins, kind="stable").tolist():
        if not (is_kept[at] and is_distinct[at]):
            continue
        suspects = np.flatnonzero(is_kept & is_distinct & (wins <= wins[at]))
        suspects = suspects[suspects != at]
        beaten, copies = _never_better(payoffs, at, suspects, spend)
        is_kept[beaten], is_distinct[copies], original[copies] = False, False, at
    return actions[is_kept[original]]


def _never_better(payoffs: Floats, rival: int, suspects: Ints, spend: Spend) -> tuple[Ints, Ints]:
    """The suspects that never beat the rival: those that sometimes lose, and those that tie."""
    is_copy, start, cells = np.ones(len(suspects), bool), 0, _FIRST_CELLS
    while len(suspects) and start < payoffs.shape[1]:
        some = slice(start, start + 1 + cells // len(suspects))
        block, level = payoffs[suspects, some], payoffs[rival, some]
        spend(_CALL_NS + _CELL_NS * block.size)
        holds = (block <= level).all(axis=1)
        suspects, is_copy = suspects[holds], (is_copy & (block == level).all(axis=1))[holds]
        start, cells = some.stop, min(4 * cells, _MOST_CELLS)
    return suspects[~is_copy], suspects[is_copy]
