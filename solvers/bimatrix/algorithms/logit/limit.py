"""The exact equilibrium that the branch ends at.

Being near one is not enough: the branch may only be passing, or resting until λ is large enough for
the payoffs' last digits to matter. It stays once λ is large beside every scale of that equilibrium:
each action's shortfall, and the sensitivity of the equations that fix it.
"""

from typing import Any, NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr, mpq

from solvers.bimatrix.algorithms.logit.branch import Branch
from solvers.bimatrix.algorithms.logit.quotient import QuotientGame
from solvers.core.rationals import Weights
from solvers.linalg.affine import AffineSubspace, spread

_STEADY = 0.03  # a log probability's rate of change with log λ, and its distance from the limit
_FADED = -16  # the log of a probability, or of λ times one, that no longer counts
_AT_REST = 1e-7  # a probability's rate, where only the branch can say where in a continuum it ends
_EXPONENTIAL = 0.8  # a rate over the log probability; it is less for a tie, which fades slowly
_MARGIN, _MARGIN_OF_A_TIE = 40, 10**6
_PATIENCE = 10  # λ grows so many times before a pattern that failed is tried again


class _Trend(NamedTuple):
    """Where one side's classes are heading as λ grows."""

    logs: np.ndarray  # of each member's probability
    is_played: np.ndarray
    is_tied: np.ndarray  # with the best reply; every played class is
    drift: float  # the fastest change of a probability with log λ


class LimitFinder:
    def __init__(self, game: QuotientGame) -> None:
        self._game, self._not_before = game, dict[bytes, Any]()

    def of(self, branch: Branch) -> tuple[Weights, Weights] | None:
        """The limit, or None while the branch could still leave it."""
        precision = mpfr(branch.point.precision)
        if not (trends := _trends(branch)):
            return None
        pattern = b"".join(trend.is_played.tobytes() + trend.is_tied.tobytes() for trend in trends)
        if precision < self._not_before.get(pattern, 0):
            return None
        sides, needed = [], mpfr(0)
        for side in self._game.sides:
            weights, wait = self._strategy(side, trends[side], trends[~side], precision)
            sides.append(np.array(weights, object))
            needed = max(needed, wait)
            if needed > precision:
                self._not_before[pattern] = min(needed, _PATIENCE * precision)
                return None
        x, y = self._game.lifted(sides)
        return [*x], [*y]

    def _strategy(self, side: int, own: _Trend, other: _Trend, now: Any) -> tuple[Weights, Any]:
        """A strategy that keeps the opponent's ties, and the λ from which the branch stays by
        it."""
        support, table = np.flatnonzero(own.is_played), self._game.regrets[~side]
        sizes, tied = self._game.sizes[side][support].tolist(), table[other.is_tied][:, support]
        subspace = AffineSubspace(
            tied[1:] - tied[0], sizes, np.exp(own.logs[support].astype(np.float64))
        )
        if subspace.free and max(own.drift, other.drift) > _AT_REST:
            return [], now * max(own.drift, other.drift) / _AT_REST
        for weights in subspace.points():
            if min(weights) <= 0:
                continue
            total = np.dot(np.array(weights, object), sizes)
            shares = [mpq(weight, total) for weight in weights]
            expected = table[:, support].dot(np.array(weights, object))
            gaps = np.array([mpq(expected.max() - one, total) for one in expected], object)
            if gaps[other.is_tied].any():
                continue
            distance = max(
                abs(gmpy2.log(p) - at) for p, at in zip(shares, own.logs[support], strict=True)
            )
            slope = max(
                s / shares[at]
                for s, at in zip(subspace.sensitivities(), subspace.basic, strict=True)
            )
            needed = self._precision_needed(side, own, other, gaps, slope, now)
            needed = max(needed, now * distance / _STEADY)
            return spread(weights, support.tolist(), len(own.logs)), needed
        return [], _PATIENCE * now

    def _precision_needed(
        self, side: int, own: _Trend, other: _Trend, gaps: np.ndarray, slope: mpq, now: Any
    ) -> Any:
        """The λ that is past the scales of one side's strategy, whose `gaps` are the opponent's."""
        scale, is_best = mpfr(self._game.scale), gaps == 0
        needed = _MARGIN * scale * slope * (1 - mpfr(other.logs[other.is_tied].min()))
        for gap, log in zip(gaps[~is_best], other.logs[~is_best], strict=True):
            needed = max(needed, scale * max(-log / 2, gmpy2.log(now) - _FADED) / mpfr(gap))
        if (is_best != other.is_played).any() or (own.is_tied != own.is_played).any():
            # What fades slowly can still tip the balance, by the least difference of two payoffs.
            among = np.sort(self._game.regrets[~side][is_best][:, own.is_tied], axis=0)
            least = min(filter(None, np.diff(among, axis=0).ravel()), default=scale)
            needed = max(needed, _MARGIN_OF_A_TIE * scale / least)
        return needed


def _trends(branch: Branch) -> list[_Trend] | None:
    """None while some class is neither steady nor fading."""
    (point, tangent, _), equations, trends = branch.point, branch.equations, []
    if not tangent[-1] > 0:
        return None
    with equations.numbers.in_use():
        for part, mix in zip(equations.parts, equations.mixes(point), strict=True):
            rates = (tangent[part] - tangent[part] @ mix) * (point[-1] / tangent[-1])
            logs = point[part] - point[part].max() + equations.numbers.log(mix.max())
            is_played = np.abs(rates) < _STEADY
            if not (is_played | (rates < 0) & (logs < _FADED)).all() or point[-1] < 1:
                return None
            is_tied = is_played | (rates > _EXPONENTIAL * logs)
            drift = float(np.abs(rates * mix).max())
            trends.append(_Trend(logs - equations.log_sizes[part], is_played, is_tied, drift))
    return trends
