"""Many players' payoffs as searches and proofs read them. More is better for all.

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
from solvers.kernels.arrays import Floats, padded
from solvers.kernels.measuring.scaling import TOLERATED_ERROR, cancellation
from solvers.kernels.players.earnings import Crowd, linearise

_MOST_KEPT_WHOLE = 600  # outcomes, of a game whose integers are worked out all at once
Supports = Sequence[Any]  # each player's actions, in a list or an array


class Sides:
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
        """Each player's, as if the others were one opponent whose actions are their joint ones."""

        def table(player: int) -> Payoffs:
            check_cancelled()
            order, actions = (*self.others(player), player), self.shape[player]
            own = self.numbers.rearranged(
                lambda array: array[player].transpose(order).reshape(-1, actions)
            )
            return Payoffs(own, self.sign)

        return [*map(table, self.players)]

    @lazy
    def _scaled(self) -> tuple[Floats, np.ndarray]:
        scaled = [table.scaled.ravel() for table in self.tables]
        offsets = np.array([0, *accumulate(map(len, scaled))])
        joined = np.empty(offsets[-1])
        for own, offset in zip(scaled, offsets, strict=False):
            for some in in_blocks(len(own), 1):
                joined[offset : offset + len(own)][some] = own[some]
        return joined, offsets[:-1]

    def earnings_at_even_play(self) -> tuple[Floats, list[tuple[mpq, mpq]]] | None:
        """What `linearised` gives, and each player's least payoff and range, without the tables
        that take seconds to build for a large game. None if floats are not good enough."""
        earnings, ranges = [], []
        for player, own in enumerate(self.numbers.floats):
            low, high = float(own.min()), float(own.max())
            is_flat = low == high and self.numbers.slots is None
            if not (is_flat or (low < high and cancellation(low, high) <= TOLERATED_ERROR)):
                return None
            rows = ((own - low) / (high - low or 1)).reshape(math.prod(self.shape[:player]), -1)
            totals = (np.ones(len(rows)) @ rows).reshape(self.shape[player], -1).sum(axis=1)
            earnings.append(1 + totals * self.shape[player] / self.size)
            ranges.append((float_value(low), float_value(high) - float_value(low)))
        return np.concatenate(earnings), ranges

    def crowd(self, is_mirrored: bool = False) -> Crowd:
        """With scratch of its own, so that each thread can have one."""
        payoffs, offsets = self._scaled
        starts = [0 if is_mirrored else part.start for part in self.parts]
        rows, scratch = len(self.shape) * self.size // min(self.shape), 0
        for player, actions in enumerate(self.shape):
            last = self.shape[self.others(player)[-1]]
            scratch = max(scratch, (2 + self.size // actions // last) * padded(actions))
        shape, sides = np.array(self.shape), offsets[:1] if is_mirrored else offsets
        return Crowd(payoffs, sides, shape, np.array(starts), np.empty(rows + 1), np.empty(scratch))

    def linearised(self, x: Floats) -> tuple[Floats, Floats]:
        """Each action's earnings, from 1 to 2, and their slopes by [action, other's action]."""
        earnings, slopes = np.empty(self.count), np.empty((self.count, self.count + padded(1)))
        linearise(self.crowd(), x, earnings, slopes)
        return earnings, slopes[:, : self.count].T

    def restricted(self, kept: Supports) -> "Sides":
        cells = np.ix_(self.players, *kept)
        return Sides(self.numbers.rearranged(lambda array: array[cells]))

    def integers(self, supports: Supports) -> list[tuple[np.ndarray, int]]:
        """For each player: all its actions against the others' supports, and their denominator."""
        key, found = [[*own] for own in supports], self._latest
        if found[0] != key:
            found = self._latest = key, [self._integers(player, key) for player in self.players]
        return found[1]

    def _integers(self, player: int, supports: Supports) -> tuple[np.ndarray, int]:
        shape = self.shape[player], *(len(supports[other]) for other in self.others(player))
        if self.size <= _MOST_KEPT_WHOLE:
            whole, denominators = self._whole
            own = whole[player].transpose(player, *self.others(player))
            for axis, other in enumerate(self.others(player), 1):
                own = own if shape[axis] == self.shape[other] else own.take(supports[other], axis)
            return own, denominators[player]
        rows = self.tables[player].in_integers(
            range(shape[0]), joint(self.shape, supports, player).tolist()
        )
        table, denominator = in_one_denominator([*rows])
        return np.array(table, object).reshape(shape), denominator

    @lazy
    def _whole(self) -> tuple[np.ndarray, list[int]]:
        rows = self.numbers.rearranged(lambda array: array.reshape(len(array), -1)).integer_rows()
        return np.array([row for row, _ in rows], object).reshape(self.numbers.shape), [
            unit for _, unit in rows
        ]

    def unlike_player(self) -> int | None:
        """One whose place differs from the first player's, exactly. None if all are alike."""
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
