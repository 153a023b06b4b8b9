"""Following the branch by predictor and corrector, along its arc so that λ may turn back.

Lengths are relative: a change in a log weight or in λ counts as a share of one more than its size.
Where a tiny payoff has split a bifurcation into two close branches, steps shrink to the gap between
them, and the floats get as many digits as it takes to tell them apart.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr

from solvers.bimatrix.algorithms.logit.equations import Equations, Newton, Plane
from solvers.bimatrix.algorithms.logit.numbers import FLOAT_BITS, Doubles, LongFloats
from solvers.bimatrix.algorithms.logit.system import Vector, stays_regular

_CORRECTIONS, _CONTRACTION = 8, 0.5
_CONVERGED = 1e-3  # of a step; the next correction would be about its square
_AIMED_ERROR, _MOST_ERROR = 0.2, 0.5  # of a step: the first correction
_LONGEST, _MOST_MOVE = 8, 0.2  # the longest step, and the most that it may change a probability
_RISE = 0.7  # the share of its distance to log weight 0 that a rare class may gain in one step
_SPARE_BITS = 18  # between the rounding error and a step


class BranchLost(Exception):
    """No step succeeds, however short."""

    pass


class Point(NamedTuple):
    logs: Vector  # each class's log weight, and last λ
    tangent: Vector
    noise: Any  # how far one rounding error moves the point

    @property
    def precision(self) -> Any:
        """λ."""
        return self.logs[-1]


class Branch:
    """`equations` builds them in given floats. `scale` is the greatest regret, in integers."""

    def __init__(self, equations: Callable[[Doubles], Equations], scale: int) -> None:
        self._build, self._scale, self._known = equations, scale, dict[int, Equations]()
        self.equations, self.has_bifurcated = self._equations(FLOAT_BITS), False
        logs = np.append(self.equations.log_sizes, 0.0)
        self.point = Point(logs, np.append(np.zeros(len(logs) - 1), 1.0), 1.0)
        self._length: Any = mpfr(0.5)
        self._polish(self._length)

    @property
    def cost(self) -> int:
        return sum(equations.numbers.cost for equations in self._known.values())

    def mixes(self) -> list[Vector]:
        with self.equations.numbers.in_use():
            return self.equations.mixes(self.point.logs)

    def advance(self, goal: Any = math.inf) -> bool:
        """One step, which is not aimed past this λ. True if it has arrived there."""
        while True:
            if self._length < self._polished_for / 100:
                self._polish(self._length)
            self._prepare(self._length)
            with self.equations.numbers.in_use():
                length, to_goal = self._planned(goal)
                if abs(to_goal) < _CONVERGED * min(length, 1):
                    break
                is_bifurcation = length < self._shortest()
                length = 1000 * length if is_bifurcation else length
                if self._step(min(length, to_goal), length, is_bifurcation):
                    self.has_bifurcated |= is_bifurcation
                    return False
                if is_bifurcation:
                    raise BranchLost
                self._length = mpfr(min(length, abs(to_goal)), FLOAT_BITS) / 2.5
        self._polish(mpfr(2) ** -25 * min(self._length, 1), goal)
        return True

    def _equations(self, bits: int) -> Equations:
        if bits not in self._known:
            numbers = Doubles() if bits == FLOAT_BITS else LongFloats(bits)
            with numbers.in_use():
                self._known[bits] = self._build(numbers)
        return self._known[bits]

    def _prepare(self, length: Any) -> None:
        """Choose floats with enough digits for a step this short, and normalise the tangent."""
        logs, tangent, noise = self.point
        size = float(gmpy2.log2(1 + mpfr(logs[-1])))
        needed = float(gmpy2.log2((1 + mpfr(noise)) / min(length, 1))) + _SPARE_BITS
        margin = 3 if self.equations.numbers.bits > FLOAT_BITS else 0  # so as not to oscillate
        if needed + margin < FLOAT_BITS and size < 300:
            self.equations = self._equations(FLOAT_BITS)
        else:
            self.equations = self._equations(64 * math.ceil((needed + 2 * size + 30) / 64))
        numbers = self.equations.numbers
        with numbers.in_use():
            logs, tangent = numbers.of(logs).copy(), numbers.of(tangent).copy()
            self.equations.recentre(logs, tangent)
            # A class too rare to affect another needs little accuracy, and less if it is falling.
            is_unseen = logs < numbers.log(numbers.roundoff / (1 + logs[-1]))
            is_free = is_unseen & (tangent < 0) & (not self.equations.rare_actions_matter)
            self._weights = ~is_free / (1 + np.abs(logs))
            self._error_weights = np.where(
                is_unseen, self._weights / 5, np.maximum(self._weights, 0.1)
            )
            self._error_weights[-1] = self._weights[-1]
            self.point = Point(logs, tangent / np.abs(tangent * self._weights).max(), noise)

    def _size(self, error: Vector) -> Any:
        return max(np.abs(error * self._error_weights).max(), self.equations.hidden_error(error))

    def _planned(self, goal: Any) -> tuple[Any, Any]:
        """The length of the next step, and that which would reach the goal."""
        (logs, tangent, _), numbers = self.point, self.equations.numbers
        length = numbers.of(self._length)
        rise = (tangent * self._weights)[logs < -2].max(initial=0)
        is_ahead = goal < math.inf and (tangent[-1] > 0 or logs[-1] >= goal)
        to_goal = (numbers.of(goal) - logs[-1]) / tangent[-1] if is_ahead else math.inf
        return _RISE / rise if rise * length > _RISE else length, to_goal

    def _shortest(self) -> Any:
        """A bifurcation that is still ahead after steps this short is taken to be exact. The least
        change of a payoff, even against the rarest class, would have opened a wider gap."""
        rarest = max(self.point.logs[:-1].min(), -70)
        return 1e-6 * mpfr(math.exp(rarest)) / self._scale / (1 + self.point.precision)

    def _plane(self, ahead: Vector, length: Any, normal: Vector) -> Plane:
        equations, (logs, *_) = self.equations, self.point
        stretch, roundoff = 1 + max(logs[-1], ahead[-1]), equations.numbers.roundoff
        is_active = np.maximum(logs, ahead) > equations.numbers.log(roundoff / stretch)
        is_active[-1] = True
        is_active |= equations.rare_actions_matter
        across = (normal * self._weights**2)[is_active]
        across[-1] *= stretch
        is_exact_enough = roundoff * stretch * stretch < 1e-7 * min(length, 1)
        own = [np.flatnonzero(is_active[part]) for part in equations.parts]
        active, negligible = np.flatnonzero(is_active), np.flatnonzero(~is_active)
        across = across / np.abs(across).max()
        return Plane(own, active, negligible, across, stretch, len(own) == 2 and is_exact_enough)

    def _step(self, along: Any, length: Any, is_bifurcation: bool) -> bool:
        """Errors are judged against `length`, since a step `along` to the goal may be tiny."""
        (logs, tangent, _), unit = self.point, min(length, 1)
        ahead = logs + along * tangent
        plane = self._plane(ahead, length, tangent)
        try:
            if not (arrival := self._correct(ahead, plane, unit)):
                return False
            arrived, newton, error = arrival
            moves = zip(*map(self.equations.mixes, (logs, arrived)), strict=True)
            if arrived[-1] < 0 or max(np.abs(a - b).max() for a, b in moves) > _MOST_MOVE:
                return False
            if (arrived > (1 - _RISE) / 2 * logs)[logs < -10].any():
                return False
            systems = self.equations.system(logs, plane), newton.system
            numbers = self.equations.numbers
            if not (is_bifurcation or stays_regular(*systems, numbers, plane.eliminates)):
                return False
        except np.linalg.LinAlgError:
            return False
        self.point = Point(arrived, newton.tangent, self._size(newton.noise))
        growth = min(max((_AIMED_ERROR / (float(error / unit) + 1e-9)) ** 0.5, 0.6), 2.2)
        self._length = self._polished_for = min(mpfr(length, FLOAT_BITS) * growth, _LONGEST)
        return True

    def _correct(self, logs: Vector, plane: Plane, unit: Any) -> tuple[Vector, Newton, Any] | None:
        """The point on the branch, the last of Newton's steps to it, and the first one's size."""
        sizes: list[Any] = []
        for _ in range(_CORRECTIONS):
            newton = self.equations.newton(logs, plane)
            logs, size = logs - newton.step, self._size(newton.step)
            if not size <= (_CONTRACTION * sizes[-1] if sizes else _MOST_ERROR * unit):
                break
            sizes.append(size)
            if size < _CONVERGED * unit:
                return logs, newton, sizes[0]
        return None

    def _polish(self, length: Any, precision: Any = None) -> None:
        """Make the point good enough for steps this short, at the given λ if there is one."""
        self._prepare(length)
        self._polished_for = length
        with self.equations.numbers.in_use():
            logs, tangent, noise = self.point
            normal = tangent
            if precision is not None:
                normal = np.zeros_like(tangent)
                normal[-1], logs[-1] = 1, self.equations.numbers.of(precision)
            plane = self._plane(logs, length, normal)
            for _ in range(_CORRECTIONS):
                newton = self.equations.newton(logs, plane)
                logs, tangent, noise = logs - newton.step, newton.tangent, self._size(newton.noise)
                if self._size(newton.step) < _CONVERGED * length:
                    break
            self.point = Point(logs, tangent, noise)
