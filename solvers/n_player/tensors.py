"""The payoff tensors of three or more players, as searches and proofs read them. Costs are negated.

A profile is flat: every player's probabilities, end to end.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from gmpy2 import mpq

from solvers.core.lazy import lazy
from solvers.core.literals import float_value
from solvers.core.number_array import Numbers
from solvers.core.payoffs import Payoffs, in_one_denominator, joint
from solvers.interrupt import check_cancelled, in_blocks
from solvers.kernels.arrays import Floats, Ints, padded
from solvers.kernels.measuring.scaling import TOLERATED_ERROR, cancellation
from solvers.kernels.players.expected_payoffs import PackedTensors, linearise
from solvers.n_player.tensor_point import TensorPoint

_MOST_CONVERTED_AT_ONCE = 600  # outcomes, of a game whose integers are worked out all at once
Supports = Sequence[Any]  # each player's actions, in a list or an array


class PayoffTensors:
    def __init__(self, numbers: Numbers, sign: int = 1) -> None:
        self.numbers, self.sign, self.shape = numbers, sign, numbers.shape[1:]
        self.players, self.size = range(len(self.shape)), math.prod(self.shape)
        ends = [0, *accumulate(self.shape)]
        self.parts, self.count = [slice(*pair) for pair in pairwise(ends)], ends[-1]
        self._latest: tuple[Any, list[tuple[np.ndarray, int]]] = None, []

    def others(self, player: int) -> list[int]:
        return [other for other in self.players if other != player]

    @lazy
    def tables(self) -> list[Payoffs]:
        """Each player's payoffs as a matrix, against the joint actions of the others."""

        def table(player: int) -> Payoffs:
            check_cancelled()
            order, actions = (*self.others(player), player), self.shape[player]
            own = self.numbers.rearranged(
                lambda array: array[player].transpose(order).reshape(-1, actions)
            )
            return Payoffs(own, self.sign)

        return [*map(table, self.players)]

    @lazy
    def in_true_order(self) -> list[Floats]:
        """`tables` in floats that tie only where the payoffs do."""
        if self.numbers.slots is None:
            return [table.numbers.floats for table in self.tables]
        return [table.in_true_order() for table in self.tables]

    @lazy
    def raveled(self) -> tuple[Floats, Ints]:
        """The payoffs, rounded and end to end; and the shape."""
        return self.numbers.floats.ravel(), np.array(self.shape)

    @lazy
    def spans(self) -> list[mpq]:
        """The range of each player's payoffs, or 1 if they are all equal."""
        return [table.span or mpq(1) for table in self.tables]

    @lazy
    def _scaled(self) -> tuple[Floats, np.ndarray]:
        scaled = [table.scaled.ravel() for table in self.tables]
        offsets = np.array([0, *accumulate(map(len, scaled))])
        joined = np.empty(offsets[-1])
        for own, offset in zip(scaled, offsets, strict=False):
            for some in in_blocks(len(own), 1):
                joined[offset : offset + len(own)][some] = own[some]
        return joined, offsets[:-1]

    def uniform_expected_payoffs(self) -> tuple[Floats, list[tuple[mpq, mpq]]] | None:
        """Each action's expected payoff against uniform play, scaled as by `linearised`, and each
        player's least payoff and range. This avoids `tables`, which take seconds to build for a
        large game. None if floats are not accurate enough."""
        expected, ranges = [], []
        for player, own in enumerate(self.numbers.floats):
            low, high = float(own.min()), float(own.max())
            is_flat = low == high and self.numbers.slots is None
            if not (is_flat or (low < high and cancellation(low, high) <= TOLERATED_ERROR)):
                return None
            rows = ((own - low) / (high - low or 1)).reshape(math.prod(self.shape[:player]), -1)
            totals = (np.ones(len(rows)) @ rows).reshape(self.shape[player], -1).sum(axis=1)
            expected.append(1 + totals * self.shape[player] / self.size)
            ranges.append((float_value(low), float_value(high) - float_value(low)))
        return np.concatenate(expected), ranges

    def packed(self, is_symmetric: bool = False) -> PackedTensors:
        """For the kernels. Each call has scratch of its own, so that threads share none."""
        payoffs, offsets = self._scaled
        starts = [0 if is_symmetric else part.start for part in self.parts]
        rows, scratch = len(self.shape) * self.size // min(self.shape), 0
        for player, actions in enumerate(self.shape):
            last = self.shape[self.others(player)[-1]]
            scratch = max(scratch, (2 + self.size // actions // last) * padded(actions))
        shape, blocks = np.array(self.shape), offsets[:1] if is_symmetric else offsets
        scratches = np.empty(rows + 1), np.empty(scratch)
        return PackedTensors(payoffs, blocks, shape, np.array(starts), *scratches)

    def linearised(self, x: Floats) -> tuple[Floats, Floats]:
        """Each action's expected payoff, from 1 to 2, and the Jacobian of those in `x`."""
        expected, jacobian = np.empty(self.count), np.empty((self.count, self.count + padded(1)))
        linearise(self.packed(), x, expected, jacobian)
        return expected, jacobian[:, : self.count].T

    def at(self, flat: Sequence[mpq]) -> TensorPoint:
        return TensorPoint(self, flat, self.integers)

    def restricted(self, kept: Supports) -> "PayoffTensors":
        cells = np.ix_(self.players, *kept)
        return PayoffTensors(self.numbers.rearranged(lambda array: array[cells]))

    def integers(self, supports: Supports) -> list[tuple[np.ndarray, int]]:
        """For each player: all its actions against the others' supports, and their denominator."""
        key, found = [[*own] for own in supports], self._latest
        if found[0] != key:
            found = self._latest = key, [self._integers(player, key) for player in self.players]
        return found[1]

    def _integers(self, player: int, supports: Supports) -> tuple[np.ndarray, int]:
        shape = self.shape[player], *(len(supports[other]) for other in self.others(player))
        if self.size <= _MOST_CONVERTED_AT_ONCE:
            whole, denominators = self._whole
            own = whole[player].transpose(player, *self.others(player))
            for axis, other in enumerate(self.others(player), 1):
                own = own if shape[axis] == self.shape[other] else own.take(supports[other], axis)
            return own, denominators[player]
        against = joint(self.shape, supports, player).tolist()
        rows = self.tables[player].in_integers(range(shape[0]), against)
        table, denominator = in_one_denominator([*rows])
        return np.array(table, object).reshape(shape), denominator

    @lazy
    def _whole(self) -> tuple[np.ndarray, list[int]]:
        rows = self.numbers.rearranged(lambda array: array.reshape(len(array), -1)).integer_rows()
        integers = np.array([row for row, _ in rows], object).reshape(self.numbers.shape)
        return integers, [unit for _, unit in rows]

    def is_symmetric(self) -> bool:
        return self.asymmetric_player() is None

    def asymmetric_player(self) -> int | None:
        """A player whose exchange with another changes the game. None if the game is symmetric."""
        if len({*self.shape}) > 1:
            return next(player for player in self.players if self.shape[player] != self.shape[0])
        first = self.numbers.rearranged(lambda array: array[0])
        for player in self.players[1:]:
            check_cancelled()
            own = self.numbers.rearranged(lambda array, p=player: array[p].swapaxes(0, p))  # type: ignore[misc]
            turned = first.rearranged(lambda array, p=player: array.swapaxes(1, p))  # type: ignore[misc]
            if not (own.equals(first) and turned.equals(first)):
                return player
        return None
