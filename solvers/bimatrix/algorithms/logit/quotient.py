"""The quotient of a game by its exact symmetries.

Two actions are alike if each gets the same total payoff against every class of alike actions. The
branch then gives them equal probabilities all the way, so a class is one unknown. Nearly every
bifurcation leads to points that break such a symmetry, and the quotient does not have those.
"""

import math
from collections import Counter
from typing import Any

import numpy as np

from solvers.bimatrix.game import Game, players
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Ints


class QuotientGame:
    """It has two sides, the player with more actions first, or one side that plays itself. A side's
    opponent is `~side`.

    `regrets[side]` is by [own class, opponent's class]: the payoff less the best reply's, summed
    over the opponent's class. It is in integers, `per_unit` of them to one of the game's units, and
    no single regret is larger than `scale`.
    """

    def __init__(self, game: Game) -> None:
        self.per_unit = math.lcm(*(payoffs.integers[1] for payoffs in players(game)))
        self._order = 1 if game.shape[0] >= game.shape[1] else -1
        tables = [_regrets(*own.integers, self.per_unit) for own in players(game)[:: self._order]]
        self.scale = max(-table.min() for table in tables) or 1
        colours = _colour_refinement(tables)
        is_symmetric = Counter(colours[0].tolist()) == Counter(colours[1].tolist())
        found = [np.unique(own, True, True, True)[1:] for own in colours]
        self._classes = [classes for _, classes, _ in found]
        self.sides = range(1 if is_symmetric else 2)
        self.sizes: list[Ints] = [found[side][2] for side in self.sides]
        self.regrets = [_summed(tables[s][found[s][0]], colours[~s]) for s in self.sides]

    def lifted(self, each: list[Any]) -> tuple[Any, Any]:
        """From a value for each class of each side, to one for each action of each player."""
        x, y = (each[0][self._classes[0]], each[-1][self._classes[1]])[:: self._order]
        return x, y


def _regrets(integers: list[list[int]], denominator: int, per_unit: int) -> np.ndarray:
    check_cancelled()
    table = np.array(integers, object)
    return (table - table.max(axis=0)) * (per_unit // denominator)


def _summed(table: np.ndarray, colours: Ints) -> np.ndarray:
    order = np.argsort(colours, kind="stable")
    return np.add.reduceat(table[:, order], np.unique(colours[order], True)[1], axis=1)


def _colour_refinement(tables: list[np.ndarray]) -> list[Ints]:
    """Each action's class. The players share one palette, so a symmetry may exchange them."""
    colours = [np.zeros(len(table), np.int64) for table in tables]
    while True:
        check_cancelled()
        palette: dict[Any, int] = {}
        finer = []
        for table, own, other in zip(tables, colours, colours[::-1], strict=True):
            counts = np.array(np.unique(other, return_counts=True)).tobytes()
            against = palette.setdefault(counts, len(palette))
            marks = zip(own.tolist(), _summed(table, other).tolist(), strict=True)
            refined = [palette.setdefault((c, against, *sums), len(palette)) for c, sums in marks]
            finer.append(np.array(refined))
        before, after = (len(np.unique(np.concatenate(both))) for both in (colours, finer))
        if after in (before, sum(map(len, tables))):
            return finer
        colours = finer
