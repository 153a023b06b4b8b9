"""Exact expected payoffs and their derivatives, at a rational profile of many players."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from gmpy2 import mpq

from solvers.core.literals import clear_denominators
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats
from solvers.n_player.contraction import all_but_each, applied
from solvers.n_player.ideals import Polynomial
from solvers.n_player.multilinear import Direction, Multilinear, Tie, supports_of

_MOST_TERMS = 50_000  # of one gap; each operation on it is one call that cannot be interrupted
# Given the supports: each player's payoffs against them, and their denominator.
Integers = Callable[[list[list[int]]], list[tuple[np.ndarray, int]]]


class TensorPoint:
    """A `Point` in integers: each player's support, its weights, and their total."""

    def __init__(self, tensors: Multilinear, flat: Sequence[mpq], integers: Integers) -> None:
        self._tensors, self.supports = tensors, supports_of(tensors, flat)
        self.weights, self.totals = list[np.ndarray](), list[int]()
        for part in tensors.parts:
            weights, total = clear_denominators([share for share in flat[part] if share])
            self.weights.append(np.array([*map(int, weights)], object))
            self.totals.append(int(total))
        self._payoffs = integers(self.supports)

    def _against(self, player: int) -> list[np.ndarray]:
        return self.weights[:player] + self.weights[player + 1 :]

    def _denominator(self, player: int) -> int:
        """Of the player's expected payoffs, in the game's units."""
        return self._payoffs[player][1] * math.prod(self.totals) // self.totals[player]

    def expected_payoffs(self, player: int) -> tuple[list[int], int]:
        numerators = applied(self._payoffs[player][0], self._against(player))
        return numerators.tolist(), self._denominator(player)

    def gaps(self, ties: list[Tie]) -> Floats:
        gaps = np.empty(len(ties))
        for player in {tie[0] for tie in ties}:
            own = [at for at, tie in enumerate(ties) if tie[0] == player]
            actions = [*(ties[at][1] for at in own), ties[own[0]][2]]
            integers = self._payoffs[player][0][actions]
            *tied, reference = applied(integers, self._against(player)).tolist()
            scale = self._tensors.spans[player] * self._denominator(player)
            gaps[own] = [float((one - reference) / scale) for one in tied]
        return gaps

    def tie_equations(self, ties: list[Tie], directions: list[Direction]) -> np.ndarray:
        tensors, rows = self._tensors, np.empty((len(ties), 1 + len(directions)), object)
        for player in sorted({tie[0] for tie in ties}):
            own = [at for at, tie in enumerate(ties) if tie[0] == player]
            integers, jacobian = self._payoffs[player][0], dict[int, np.ndarray]()
            gaps = integers[[ties[at][1] for at in own]] - integers[[ties[at][2] for at in own]]
            scale = tensors.spans[player] * self._denominator(player)
            blocks = all_but_each(gaps, self._against(player))
            others = (other for other in range(len(tensors.parts)) if other != player)
            for other, block in zip(others, blocks, strict=True):
                places = (tensors.parts[other].start + at for at in self.supports[other])
                jacobian |= zip(places, block.T * self.totals[other], strict=True)
            rows[own, 0] = block.dot(self.weights[other]) / scale
            for column, direction in enumerate(directions, 1):
                check_cancelled()
                moved = direction.keys() & jacobian.keys()
                rows[own, column] = sum(jacobian[at] * (direction[at] / scale) for at in moved)
        return rows

    def gap_polynomials(self, flat: list[Polynomial]) -> Callable[[Tie], Polynomial] | None:
        if max(integers[0].size for integers, _ in self._payoffs) > _MOST_TERMS:
            return None
        mixes = [
            np.fromiter((flat[part.start + at] for at in support), object)
            for part, support in zip(self._tensors.parts, self.supports, strict=True)
        ]

        def gap(tie: Tie) -> Polynomial:
            check_cancelled()
            player, action, reference = tie
            integers = self._payoffs[player][0]
            difference = integers[[action]] - integers[[reference]]
            return applied(difference, mixes[:player] + mixes[player + 1 :])[0]

        return gap
