"""The rows of a correlated equilibrium's program, in floats and in integers.

A row is named (player, advised, instead): what the player loses by playing `instead` whenever
`advised`. In the coarse form `advised` is -1, for whatever the advice.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import permutations
from operator import mul

import numpy as np

from solvers.core.payoffs import Payoffs
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats
from solvers.linalg.highs import unit_payoffs
from solvers.linalg.lazy_program import VIOLATED, Row
from solvers.linalg.program import Sparse

Name = tuple[int, int, int]
_ANY_ADVICE = -1
_MOST_ENTRIES = 10**6  # of all the rows together
_BEST_CELLS = 2  # for each action
_ROWS_EACH_ROUND, _COARSE_ROWS_EACH_ROUND = 3, 30  # for each piece of advice


def place_of(cell: int, shape: tuple[int, ...], player: int) -> tuple[int, int]:
    """The player's action in a cell, and the others' joint action."""
    later_cells = math.prod(shape[player + 1 :])
    earlier, rest = divmod(cell, shape[player] * later_cells)
    own, later = divmod(rest, later_cells)
    return own, earlier * later_cells + later


class Incentives:
    def __init__(self, sides: Sequence[Payoffs], objective: str, coarse: bool) -> None:
        self._coarse, self._shape = coarse, tuple(own.actions for own in sides)
        cells = np.arange(math.prod(self._shape)).reshape(self._shape)
        # By [own action, the others' joint action], as the payoffs are.
        self._cells = [np.moveaxis(cells, at, 0).reshape(n, -1) for at, n in enumerate(self._shape)]
        self._floats = [unit_payoffs(own) for own in sides]
        self._tables, self.row = [own.integers[0] for own in sides], cache(self._row)
        counted = {"row_payoff": [0], "column_payoff": [1]}.get(objective, [*range(len(sides))])
        unit = math.lcm(*(sides[at].integers[1] for at in counted))
        widest = max(sides[at].span for at in counted)
        self.float_objective, exact = np.zeros(cells.size), np.zeros(cells.size, object)
        for at in counted:
            check_cancelled()
            share, factor = float(sides[at].span / (widest or 1)), unit // sides[at].integers[1]
            self.float_objective[self._cells[at]] += share * self._floats[at]
            exact[self._cells[at]] += np.array(self._tables[at], object) * factor
        self.objective: list[int] = exact.tolist()

    def violated_rows(self, z: Floats) -> Iterator[Row]:
        count = _COARSE_ROWS_EACH_ROUND if self._coarse else _ROWS_EACH_ROUND
        for player, (payoffs, cells) in enumerate(zip(self._floats, self._cells, strict=True)):
            expected = z[cells] @ payoffs.T  # by [advised, instead]
            gains = expected - np.diagonal(expected)[:, None]
            gains = gains.sum(axis=0, keepdims=True) if self._coarse else gains
            for advised in np.flatnonzero(gains.max(axis=1) > VIOLATED).tolist():
                most = np.argsort(-gains[advised])[:count]
                for instead in most[gains[advised, most] > VIOLATED].tolist():
                    yield self._float_row(player, advised, instead)

    def likely_rows(self) -> Iterator[Row]:
        """The rows that each of the best cells violates. Finding them round by round is slow."""
        count = 0 if self._coarse else _BEST_CELLS * sum(self._shape)  # its rows are dense
        for cell in np.argsort(-self.float_objective)[:count].tolist():
            for player, payoffs in enumerate(self._floats):
                own, other = place_of(cell, self._shape, player)
                if payoffs[instead := int(payoffs[:, other].argmax()), other] > payoffs[own, other]:
                    yield self._float_row(player, own, instead)

    def all_rows(self) -> Iterator[Row] | None:
        """None if they are too many."""
        if self._cells[0].size * sum(self._shape) > _MOST_ENTRIES or self._coarse:
            return None
        pairs = (permutations(range(actions), 2) for actions in self._shape)
        return (self._float_row(player, *pair) for player, own in enumerate(pairs) for pair in own)

    def _float_row(self, player: int, advised: int, instead: int) -> Row:
        payoffs, own = self._floats[player], slice(None) if self._coarse else advised
        name = player, _ANY_ADVICE if self._coarse else advised, instead
        return name, self._cells[player][own].ravel(), (payoffs[own] - payoffs[instead]).ravel()

    def _row(self, name: Name) -> dict[int, int]:
        player, advised, instead = name
        table, cells = self._tables[player], self._cells[player]
        return {
            cell: kept - other
            for own in (range(len(table)) if advised == _ANY_ADVICE else [advised])
            for cell, kept, other in zip(
                cells[own].tolist(), table[own], table[instead], strict=True
            )
        }

    def negative_rows(self, z: Sparse) -> Iterator[Name]:
        for player, table in enumerate(self._tables):
            advice: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
            obeying: dict[int, int] = defaultdict(int)
            for cell, weight in z.items():
                own, other = place_of(cell, self._shape, player)
                advised = _ANY_ADVICE if self._coarse else own
                advice[advised][other] += weight
                obeying[advised] += weight * table[own][other]
            for advised, against in advice.items():
                for instead, payoffs in enumerate(table):
                    deviating = sum(map(mul, map(payoffs.__getitem__, against), against.values()))
                    if deviating > obeying[advised]:
                        yield player, advised, instead
