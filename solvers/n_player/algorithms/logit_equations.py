"""The logit branch's equations for many players, in the terms of the two-player tracer.

The unknowns are each action's log weight, relative to its player's likeliest, and last λ.
"""

import math
from itertools import accumulate, pairwise

import numpy as np

from solvers.bimatrix.algorithms.logit.equations import Newton, Plane
from solvers.bimatrix.algorithms.logit.numbers import Doubles
from solvers.bimatrix.algorithms.logit.system import System, Vector, scattered
from solvers.interrupt import check_cancelled
from solvers.n_player.contraction import all_but_each
from solvers.n_player.tensors import Sides


class WholeNumbers:
    """Each side's payoffs in integers, `per_unit` of them to one of the game's units, and none
    further than `scale` from 0. Players who are all alike play alike on the branch, so they are one
    side, and the forks at which they would part do not arise."""

    def __init__(self, sides: Sides) -> None:
        self.players, whole = len(sides.shape), sides.integers([range(n) for n in sides.shape])
        whole = whole[:1] if sides.unlike_player() is None else whole
        self.per_unit = math.lcm(*(unit for _, unit in whole))
        self.regrets = []
        for integers, unit in whole:
            check_cancelled()
            self.regrets.append((integers - integers.max(axis=0)) * (self.per_unit // unit))
        self.scale = max(-own.min() for own in self.regrets) or 1


class ManyEquations:
    def __init__(self, game: WholeNumbers, numbers: Doubles) -> None:
        self.numbers, count = numbers, len(game.regrets)
        self._regrets = [numbers.ratios(own, np.array(game.scale, object)) for own in game.regrets]
        ends = [0, *accumulate(map(len, self._regrets))]
        self.parts = [slice(*pair) for pair in pairwise(ends)]
        self._others = [
            [p % count for p in range(game.players) if p != side] for side in range(count)
        ]
        self.log_sizes, self._roundoffs = numbers.of(np.zeros(ends[-1])), scattered(ends[-1])
        self._leaders = [0] * count

    def recentre(self, point: Vector, tangent: Vector) -> None:
        for side, part in enumerate(self.parts):
            leader = self._leaders[side] = int(point[part].argmax())
            point[part] -= point[part][leader]
            tangent[part] -= tangent[part][leader]

    def mixes(self, point: Vector) -> list[Vector]:
        weights = [self.numbers.exp(point[part] - point[part].max()) for part in self.parts]
        return [own / own.sum() for own in weights]

    def newton(self, point: Vector, plane: Plane) -> Newton:
        earnings, slopes = self._slopes(point, plane)
        right = np.zeros((len(point), 3), point.dtype)
        right[:-1, 0] = point[:-1] - point[-1] * earnings
        right[:-1, 2] = self._roundoffs * (1 + np.abs(point[:-1]) + point[-1])
        right[-1, 1] = 1
        system = self._system(slopes, plane)
        moves = system.solver(self.numbers, False, False)(right[plane.movers])
        right[:-1] -= slopes[:, plane.movers] @ moves
        right[plane.movers] = moves
        right[-1] *= plane.stretch
        return Newton(right[:, 0], right[:, 1], right[:, 2], system)

    def system(self, point: Vector, plane: Plane) -> System:
        return self._system(self._slopes(point, plane)[1], plane)

    def _slopes(self, point: Vector, plane: Plane) -> tuple[Vector, Vector]:
        """The earnings, and how the equations depend on the others' log weights and on λ."""
        mixes, count = self.mixes(point), len(point) - 1
        earnings, slopes = np.empty(count, point.dtype), np.zeros((count, count + 1), point.dtype)
        for side, (part, others) in enumerate(zip(self.parts, self._others, strict=True)):
            check_cancelled()
            self.numbers.cost += 2 * self._regrets[side].size * (point.dtype == object)
            blocks = all_but_each(self._regrets[side], [mixes[other] for other in others])
            for other, block in zip(others, blocks, strict=True):
                margins = block - block[self._leaders[side]]
                earnings[part] = margins @ mixes[other]
                slopes[part, self.parts[other]] += (earnings[part, None] - margins) * (
                    point[-1] * mixes[other]
                )
        slopes[:, -1] = -(point[:-1] + earnings) * (plane.stretch / (1 + point[-1]))
        return earnings, slopes

    def _system(self, slopes: Vector, plane: Plane) -> System:
        corner = np.eye(len(plane.movers), dtype=slopes.dtype)
        corner[:-1] += slopes[plane.movers[:-1, None], plane.movers]
        corner[-1] = plane.across
        return System(corner[:0], corner[:, :0], corner)
