"""Moves that another move of their set weakly dominates, as far as floats show.

Only a player's last moves are compared, and only where no opponent sees which was made. Both then
meet the same sequences of the opponents, so their payoffs are two rows of one table.
"""

import numpy as np

from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Ints
from solvers.trees.sequences import PARENT, SequenceForm

_ROUNDING = 1e-13  # of a set's largest payoff


def dominators(game: SequenceForm) -> Ints:
    """For each sequence, an undominated one that dominates it, or else itself."""
    found, is_last = np.arange(game.count), np.ones(game.count, bool)
    is_last[game.sets[:, PARENT]] = False
    for player in range(game.players):
        cells, weights = game.table.cells, game.table.weights[player]
        order = np.lexsort((*np.delete(cells, player, axis=0), cells[player]))
        others, weights = np.delete(cells, player, axis=0)[:, order], weights[order]
        starts = np.searchsorted(cells[player, order], np.arange(game.count + 1)).tolist()
        for _, first, stop in game.sets_of(player).tolist():
            rows = {m: slice(starts[m], starts[m + 1]) for m in range(first, stop) if is_last[m]}
            noise = _ROUNDING * weights[starts[first] : starts[stop]].max(initial=0)
            kept: list[int] = []
            for move in sorted(rows, key=lambda m: -weights[rows[m]].sum()):
                check_cancelled()
                for better in kept:
                    if np.array_equal(others[:, rows[move]], others[:, rows[better]]):
                        leads = weights[rows[better]] - weights[rows[move]]
                        if leads.min() >= -noise and leads.max() > noise:
                            found[move] = better
                            break
                else:
                    kept.append(move)
    return found
