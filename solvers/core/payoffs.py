"""One player's payoffs: exact on demand, and scaled to floats in [1, 2] for the kernels."""

import math
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import Any

import numpy as np
from gmpy2 import lcm, mpq, mpz

from solvers.core.fine_scaling import write_rounded
from solvers.core.lazy import lazy
from solvers.core.literals import EXACT_INTEGERS, nearest_float
from solvers.core.number_array import Numbers
from solvers.core.rationals import reportable
from solvers.interrupt import check_cancelled, in_blocks
from solvers.kernels.arrays import Floats, aligned_zeros, padded
from solvers.kernels.measuring.scaling import TOLERATED_ERROR, cancellation, scaled_payoffs

UNIT_ROUNDOFF = 2.0**-53
_CELLS_PER_CHECK = 4000
_MOST_CELLS_IN_ONE_CALL, _TINY_CELLS = 100_000, 600


class Payoffs:
    """Indexed [opponent's action, own action], the order in which the kernels read it."""

    def __init__(self, numbers: Numbers, sign: int = 1) -> None:
        self.numbers = numbers  # more is better
        self.sign = sign  # -1 if the caller gave, and is answered in, costs
        self.opponent_actions, self.actions = numbers.shape
        if not self._scale_in_one_call():
            low, high = self._extremes = float(numbers.floats.min()), float(numbers.floats.max())
            self._rounded_range = low, nearest_float(self.span)
            self.scaled = aligned_zeros(self.opponent_actions, padded(self.actions))
            self.scaling_error = self._scale(low, high)

    @lazy
    def low(self) -> mpq:
        return self.numbers.extreme(min, self._extremes[0])

    @lazy
    def span(self) -> mpq:
        return self.numbers.extreme(max, self._extremes[1]) - self.low

    def _scale_in_one_call(self) -> bool:
        floats = self.numbers.floats
        if self.numbers.slots is not None or floats.size > _MOST_CELLS_IN_ONE_CALL:
            return False
        is_transposed = not floats.flags.c_contiguous
        source = np.ascontiguousarray(floats.T) if is_transposed else floats
        self.scaled, low, high, error = scaled_payoffs(source, is_transposed)
        self._extremes, self._rounded_range = (low, high), (low, high - low)
        self.scaling_error = error + 8 * UNIT_ROUNDOFF
        return error <= TOLERATED_ERROR

    def _scale(self, low: float, high: float) -> float:
        """Fill `scaled`, and return a bound on each entry's absolute error."""
        scaled = self.scaled[:, : self.actions]
        error = self._cancellation_error(low, high) if self.span else 0.0
        if error > TOLERATED_ERROR:
            write_rounded(self.numbers, self.span, 1 - self.low / self.span, scaled)
            return 8 * UNIT_ROUNDOFF
        for rows in in_blocks(*scaled.shape):
            if self.span:
                np.subtract(self.numbers.floats[rows], low, out=scaled[rows])
                scaled[rows] /= high - low
            scaled[rows] += 1.0
        return error + 8 * UNIT_ROUNDOFF

    def _cancellation_error(self, low: float, high: float) -> float:
        error = cancellation(low, high) if low < high else math.inf
        if error > TOLERATED_ERROR and max(-low, high) < EXACT_INTEGERS:
            floats = self.numbers.floats
            blocks = (floats[rows] for rows in in_blocks(*floats.shape))
            if self.numbers.slots is None and all((b == np.rint(b)).all() for b in blocks):
                return 0.0
        return error

    def in_own_units(self, scaled_payoff: float, scaled_gain: float) -> tuple[float, float]:
        low, span = self._rounded_range
        if abs(low) + span < 1e300:
            return self.sign * (low + (scaled_payoff - 1.0) * span) + 0.0, scaled_gain * span
        payoff = self.low + mpq(scaled_payoff - 1.0) * self.span
        return reportable(self.sign * payoff), reportable(mpq(scaled_gain) * self.span)

    def against(self, opponent_action: int) -> list[mpq]:
        """The exact payoff of each own action against one of the opponent's."""
        return self.numbers.rearranged(lambda array: array[opponent_action]).exact()

    def in_integers(
        self, actions: Sequence[int], opponent_actions: Sequence[int]
    ) -> Iterator[tuple[list[int], int]]:
        """Each own action's payoffs against some of the opponent's, and their denominator."""
        stride, against = 1 + _CELLS_PER_CHECK // len(opponent_actions), np.array(opponent_actions)
        for start in range(0, len(actions), stride):
            check_cancelled()
            cells = against, np.array(actions[start : start + stride])[:, None]
            yield from self.numbers.rearranged(itemgetter(cells)).integer_rows()

    @lazy
    def integers(self) -> tuple[list[list[int]], int]:
        """Every payoff, as [own action][opponent's action], and the denominator that they share."""
        return in_one_denominator(
            [*self.in_integers(range(self.actions), range(self.opponent_actions))]
        )

    def in_true_order(self) -> Floats:
        """Floats that are ordered within each row exactly as the payoffs are. A row that rounding
        might give a false tie holds ranks instead."""
        numbers, table = self.numbers, np.empty(self.numbers.shape)
        for rows in in_blocks(*table.shape):
            table[rows] = numbers.floats[rows]
        for row in () if numbers.slots is None else np.flatnonzero(numbers.slots.max(axis=1) >= 0):
            check_cancelled()
            values = self.against(int(row))
            ranks = {value: rank for rank, value in enumerate(sorted(set(values)))}
            table[row] = [ranks[value] for value in values]
        return table

    @lazy
    def integer_array(self) -> np.ndarray:
        """`integers` as GMP's, by [opponent's action, own action]."""
        return np.array([[*map(mpz, row)] for row in self.integers[0]], object).T.copy()

    @lazy
    def is_tiny(self) -> bool:
        """Whether `integer_array` is cheap enough to build without checking the clock."""
        return self.numbers.floats.size <= _TINY_CELLS and self.numbers.is_short()


def in_one_denominator(rows: list[tuple[list[int], int]]) -> tuple[list[list[int]], int]:
    common, table = mpz(1), []
    for denominator in {denominator for _, denominator in rows}:
        check_cancelled()
        common = lcm(common, denominator)
    for row, denominator in rows:
        check_cancelled()
        factor = int(common // denominator)
        table.append(row if factor == 1 else [entry * factor for entry in row])
    return table, int(common)


def joint(shape: Sequence[int], supports: Sequence[Any], player: int) -> np.ndarray:
    """The rows of a player's table in which the others keep to their supports."""
    rows = np.zeros(1, np.int64)
    for other, (count, support) in enumerate(zip(shape, supports, strict=True)):
        rows = rows if other == player else (rows[:, None] * count + support).ravel()
    return rows
