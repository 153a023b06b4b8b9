"""The equations of the branch: each class's log weight is λ times its earnings, plus its log size.

The unknowns are those log weights, and last λ, for regrets that are at most 1. Both are taken
relative to each side's likeliest class, so that they stay small where it matters.
"""

from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from solvers.bimatrix.algorithms.logit.folding import Folded
from solvers.bimatrix.algorithms.logit.numbers import Doubles
from solvers.bimatrix.algorithms.logit.system import System, Vector, scattered
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Ints


class Plane(NamedTuple):
    """Newton's steps keep to it. Classes too rare to move another only follow, and are left out."""

    own_movers: list[Ints]  # of each side
    movers: Ints  # among all the unknowns, with λ
    followers: Ints
    across: Vector  # its normal, among the movers
    stretch: Any  # the unit of λ
    eliminates: bool


class Newton(NamedTuple):
    step: Vector
    tangent: Vector
    noise: Vector  # the step that one roundoff in each term could cause
    system: System  # of the movers; it is singular where the branch forks


class Equations:
    def __init__(self, game: Folded, numbers: Doubles) -> None:
        self.numbers, self._sides = numbers, game.sides
        ends = [0, *accumulate(map(len, game.sizes))]
        self.parts = [slice(*pair) for pair in pairwise(ends)]
        self._regrets = [
            numbers.ratios(game.regrets[s], game.sizes[~s].astype(object) * game.scale)
            for s in game.sides
        ]
        self.log_sizes = numbers.log(numbers.of(np.concatenate(game.sizes).astype(object)))
        self._roundoffs = scattered(ends[-1])
        self._leaders, self._margins = [-1, -1], list(self._regrets)

    def recentre(self, point: Vector, tangent: Vector) -> None:
        """Shift both to the likeliest classes."""
        for side, part in enumerate(self.parts):
            leader = int(point[part].argmax())
            point[part] += self.log_sizes[part][leader] - point[part][leader]
            tangent[part] -= tangent[part][leader]
            if leader != self._leaders[side]:
                self._margins[side] = self._regrets[side] - self._regrets[side][leader]
                self._leaders[side] = leader

    def mixes(self, point: Vector) -> list[Vector]:
        weights = [self.numbers.exp(point[part] - point[part].max()) for part in self.parts]
        return [own / own.sum() for own in weights]

    def newton(self, point: Vector, plane: Plane) -> Newton:
        check_cancelled()
        mixes, precision = self.mixes(point), point[-1]
        earnings, slopes = self._slopes(point, mixes, plane)
        sizes = [self._regrets[side] @ mixes[~side] for side in self._sides]
        terms = np.concatenate([own + own[self._leaders[s]] for s, own in enumerate(sizes)])
        right = np.zeros((len(point), 3), point.dtype)
        right[:-1, 0] = point[:-1] - self.log_sizes - precision * earnings
        right[:-1, 2] = self._roundoffs * (1 + np.abs(point[:-1]) - precision * terms)
        right[-1, 1] = 1
        system = self._system(slopes, plane)
        moves = system.solver(self.numbers, plane.eliminates, False)(right[plane.movers])
        if len(plane.followers):
            first = len(plane.own_movers[0])
            causes = (
                [moves[first:], np.vstack([moves[:first], moves[-1]])] if slopes[1:] else [moves]
            )
            right[:-1] -= np.vstack([*map(np.matmul, slopes, causes)])
        right[plane.movers] = moves
        right[-1] *= plane.stretch
        return Newton(right[:, 0], right[:, 1], right[:, 2], system)

    def system(self, point: Vector, plane: Plane) -> System:
        return self._system(self._slopes(point, self.mixes(point), plane)[1], plane)

    def _slopes(
        self, point: Vector, mixes: list[Vector], plane: Plane
    ) -> tuple[Vector, list[Vector]]:
        """The earnings, and how each side's equations depend on the opponent's movers and on λ."""
        earnings = np.concatenate([self._margins[side] @ mixes[~side] for side in self._sides])
        # Of the equations over 1 + λ, or an error in a probability would count λ times.
        with_lambda = (self.log_sizes - point[:-1] - earnings) * (plane.stretch / (1 + point[-1]))
        slopes = []
        for side, part in enumerate(self.parts):
            movers = plane.own_movers[~side]
            own = np.empty((part.stop - part.start, len(movers) + 1), point.dtype)
            excess = earnings[part, None] - self._margins[side].take(movers, axis=1)
            own[:, :-1], own[:, -1] = excess * (point[-1] * mixes[~side][movers]), with_lambda[part]
            slopes.append(own)
        return earnings, slopes

    def _system(self, slopes: list[Vector], plane: Plane) -> System:
        last = slopes[-1][plane.own_movers[-1]]
        corner = np.eye(len(last) + 1, dtype=last.dtype)
        corner[-1] = plane.across[-len(corner) :]
        if len(slopes) == 1:
            corner[:-1] += last
            return System(corner[:0], corner[:, :0], corner)
        corner[:-1, -1] = last[:, -1]
        lower = np.vstack([last[:, :-1], plane.across[: -len(corner)]])
        return System(slopes[0][plane.own_movers[0]], lower, corner)
