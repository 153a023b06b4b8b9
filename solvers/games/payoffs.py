"""One player's payoffs: exact on demand, and scaled to floats in [1, 2] for the kernels."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import itemgetter

import numpy as np
from gmpy2 import mpq, mpz

from solvers.games.interrupt import in_blocks, pulse
from solvers.games.literals import EXACT_INTEGERS, nearest_float
from solvers.games.number_array import Numbers
from solvers.games.profile import reportable
from solvers.kernels.arrays import aligned_zeros, padded
from solvers.kernels.jit import compile_kernel
from solvers.kernels.scaling import scaled_payoffs

UNIT_ROUNDOFF = 2.0**-53
# Scaling in rationals costs microseconds a cell, so large games get more leeway.
_CELLS_PER_PULSE = 4000
_SMALL_GAME_CELLS = 100_000
_TOLERATED_ERROR_SMALL, _TOLERATED_ERROR_LARGE = 1e-13, 1e-9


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

    @cached_property
    def low(self) -> mpq:
        return self.numbers.extreme(min, self._extremes[0])

    @cached_property
    def span(self) -> mpq:
        return self.numbers.extreme(max, self._extremes[1]) - self.low

    def _scale_in_one_call(self) -> bool:
        floats = self.numbers.floats
        if self.numbers.slots is not None or floats.size > _SMALL_GAME_CELLS:
            return False
        compile_kernel(scaled_payoffs)
        is_transposed = not floats.flags.c_contiguous
        source = np.ascontiguousarray(floats.T) if is_transposed else floats
        self.scaled, low, high, error = scaled_payoffs(source, is_transposed)
        self._extremes, self._rounded_range = (low, high), (low, high - low)
        self.scaling_error = error + 8 * UNIT_ROUNDOFF
        return error <= _TOLERATED_ERROR_SMALL

    def _scale(self, low: float, high: float) -> float:
        """Fill `scaled`, and return a bound on each entry's absolute error."""
        scaled = self.scaled[:, : self.actions]
        error = 0.0
        if self.span:
            error = self._cancellation_error(low, high)
            small = scaled.size <= _SMALL_GAME_CELLS
            if error <= (_TOLERATED_ERROR_SMALL if small else _TOLERATED_ERROR_LARGE):
                for rows in in_blocks(*scaled.shape):
                    np.subtract(self.numbers.floats[rows], low, out=scaled[rows])
                    scaled[rows] /= high - low
            else:
                error = 0.0
                for i in range(self.opponent_actions):
                    pulse()
                    row = self.against(i)
                    scaled[i] = [nearest_float((entry - self.low) / self.span) for entry in row]
        scaled += 1.0
        return error + 8 * UNIT_ROUNDOFF

    def _cancellation_error(self, low: float, high: float) -> float:
        if not 1e-290 < high - low < math.inf:
            return math.inf
        magnitude = max(-low, high)
        error = 8 * UNIT_ROUNDOFF * magnitude / (high - low)
        if error > _TOLERATED_ERROR_SMALL and magnitude < EXACT_INTEGERS:
            floats = self.numbers.floats
            if self.numbers.slots is None and np.array_equal(floats, np.rint(floats)):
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
        stride, against = 1 + _CELLS_PER_PULSE // len(opponent_actions), np.array(opponent_actions)
        for start in range(0, len(actions), stride):
            pulse()
            cells = against, np.array(actions[start : start + stride])[:, None]
            yield from self.numbers.rearranged(itemgetter(cells)).integer_rows()

    @cached_property
    def integers(self) -> tuple[list[list[int]], int]:
        """Every payoff, as [own action][opponent's action], and the denominator that they share."""
        rows = list(self.in_integers(range(self.actions), range(self.opponent_actions)))
        common = math.lcm(*{denominator for _, denominator in rows})
        return [[entry * (common // own) for entry in row] for row, own in rows], common

    @cached_property
    def integer_array(self) -> np.ndarray:
        """`integers` as GMP's, by [opponent's action, own action]."""
        return np.array([[*map(mpz, row)] for row in self.integers[0]], object).T.copy()
