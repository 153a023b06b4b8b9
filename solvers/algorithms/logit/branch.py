"""Following the branch by predictor and corrector, along its arc so that λ may turn back."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.games.game import Game, players
from solvers.games.interrupt import pulse
from solvers.games.structure import span_shares
from solvers.kernels.arrays import Floats, Ints
from solvers.searching.highs import unit_payoffs

_CORRECTIONS, _CONTRACTION = 8, 0.4
_AIMED_ERROR, _MOST_ERROR, _MOST_MOVE = 0.05, 0.2, 0.15  # in log weights, twice; in probability
_SETTLED = 1e-3  # the next correction would be about its square
_WELL_CONDITIONED = 2000  # up to this λ, eliminating a whole player loses few digits
_NO_PULL = 1e-15  # λ × a probability that moves no other
_NOISY_FROM, _MOST_NOISY_STEPS = 1e7, 60  # past this λ, a crawl means that rounding steers
_MATTERS = 1e-7  # a probability
_BIFURCATION = 1e-5  # a change of orientation within so short a step is no jump between branches


class Point(NamedTuple):
    logs: Floats  # each action's log weight, rows then columns, and last λ
    mixes: Floats

    @property
    def precision(self) -> float:
        """λ, for payoffs whose wider range is 1."""
        return float(self.logs[-1])


class _Arrival(NamedTuple):
    point: Point
    tangent: Floats
    orientation: float
    error: float  # the first correction's size, among the actions that matter


class Branch:
    """The solutions of: log weights = λ × the earnings against their own mixes."""

    def __init__(self, game: Game) -> None:
        self._rows, size = game.shape[0], sum(game.shape)
        self._sides = slice(0, self._rows), slice(self._rows, size)
        self._starts, self._owners = np.array([0, self._rows]), np.repeat([0, 1], game.shape)
        self._larger_side = int(np.argmax(game.shape))
        self._payoffs, self._system = np.zeros((size, size)), np.eye(size + 1)
        for payoffs, share, own, other in zip(
            players(game), span_shares(game), self._sides, self._sides[::-1], strict=True
        ):
            unit = share * unit_payoffs(payoffs)
            self._payoffs[own, other] = unit - unit.mean(axis=0)

    def points(self) -> Iterator[Point]:
        """From the uniform profile on, until floats can go no further."""
        point = self._at(np.zeros(len(self._payoffs) + 1))
        tangent = np.append(np.zeros(len(self._payoffs)), 1.0)
        _, tangent, reduced = self._newton(point, tangent)
        orientation, length = _sense(reduced), 1.0
        milestone, noisy_steps = _NOISY_FROM, 0
        yield point
        while length > 1e-12 * (1 + point.precision) and noisy_steps < _MOST_NOISY_STEPS:
            arrival = self._correct(self._at(point.logs + length * tangent), tangent)
            if arrival is None or np.abs(arrival.point.mixes - point.mixes).max() > _MOST_MOVE:
                length /= 2.5
                continue
            arrived, next_tangent, next_orientation, error = arrival
            is_close = length < _BIFURCATION * (1 + point.precision)
            if not is_close and (next_orientation != orientation or next_tangent @ tangent < 0.9):
                length /= 2.5
                continue
            point, tangent, orientation = arrived, next_tangent, next_orientation
            length *= min(max((_AIMED_ERROR / (error + 1e-9)) ** 0.5, 0.6), 2.5)
            noisy_steps += point.precision > _NOISY_FROM
            if point.precision > 2 * milestone:
                milestone, noisy_steps = point.precision, 0
            yield point

    def at_precision(self, before: Point, after: Point, precision: float) -> Point:
        """The point between two neighbours on the branch at which λ is as given."""
        chord = after.logs - before.logs
        low, high, point = 0.0, 1.0, after
        for _ in range(60):  # the chord crosses the branch's turns at a safe angle, and λ may not
            middle = (low + high) / 2
            point = self._at(before.logs + middle * chord)
            for _ in range(3):
                step = self._newton(point, chord / np.linalg.norm(chord))[0]
                point = self._at(point.logs - step)
            low, high = (middle, high) if point.precision < precision else (low, middle)
            if abs(point.precision - precision) <= 1e-13 * precision:
                break
        return point

    def shortfalls(self, point: Point) -> Floats:
        earnings = self._payoffs @ point.mixes
        return np.concatenate([earnings[side].max() - earnings[side] for side in self._sides])

    def _at(self, logs: Floats) -> Point:
        weights = np.exp(logs[:-1] - np.maximum.reduceat(logs[:-1], self._starts)[self._owners])
        return Point(logs, weights / np.add.reduceat(weights, self._starts)[self._owners])

    def _newton(self, point: Point, across: Floats) -> tuple[Floats, Floats, Floats]:
        """The step back to the branch at right angles to `across`, the tangent, and a matrix
        whose determinant gives the tangent's sense."""
        pulse()
        earnings, system = self._payoffs @ point.mixes, self._system
        pulls = point.precision * point.mixes
        for own, other in (self._sides, self._sides[::-1]):
            system[own, other] = (earnings[own, None] - self._payoffs[own, other]) * pulls[other]
        system[:-1, -1], system[-1] = -earnings, across
        right = np.zeros((len(system), 2))
        right[:-1, 0], right[-1, 1] = point.logs[:-1] - point.precision * earnings, 1
        if point.precision >= _WELL_CONDITIONED:
            is_apart = np.append(pulls < _NO_PULL, False)
        else:
            is_apart = np.append(self._owners == self._larger_side, False)
        solution, reduced = _solve_apart(system, right, *map(np.flatnonzero, (is_apart, ~is_apart)))
        step, tangent = solution.T
        return step, tangent / math.sqrt(tangent @ tangent), reduced

    def _correct(self, point: Point, across: Floats) -> _Arrival | None:
        first = last = np.inf
        for _ in range(_CORRECTIONS):
            step, tangent, reduced = self._newton(point, across)
            moved = self._at(point.logs - step)
            matter = np.maximum(point.mixes, moved.mixes) > _MATTERS
            ratios = (moved.mixes[matter] + 1e-300) / (point.mixes[matter] + 1e-300)
            size = max(np.abs(np.log(ratios)).max(), abs(step[-1]) / (1 + abs(point.precision)))
            first, point = size if first == np.inf else first, moved
            if not first <= _MOST_ERROR:
                break
            if size < _SETTLED + 1e-14 * point.precision:
                return _Arrival(point, tangent, _sense(reduced), first)
            if not size < _CONTRACTION * last:
                break
            last = size
        return None


def _solve_apart(system: Floats, right: Floats, apart: Ints, kept: Ints) -> tuple[Floats, Floats]:
    """The solution, and a smaller matrix of the same determinant. Among those `apart`, the
    system is the identity."""
    upper, lower = system.take(kept, 1).take(apart, 0), system.take(kept, 0)
    beside = lower.take(apart, 1)
    reduced = lower.take(kept, 1) - beside @ upper
    solution = np.empty_like(right)
    solution[kept] = np.linalg.solve(reduced, right[kept] - beside @ right[apart])
    solution[apart] = right[apart] - upper @ solution[kept]
    return solution, reduced


def _sense(reduced: Floats) -> float:
    return float(np.linalg.slogdet(reduced)[0])
