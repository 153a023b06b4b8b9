"""The equations of the branch: a class's log weight is λ × its expected payoff, plus its log size.

The unknowns are those log weights, and last λ, for regrets that are at most 1. Weights and payoffs
are relative to each side's likeliest class, so that they stay small where it matters.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from solvers.bimatrix.algorithms.logit.numbers import Doubles
from solvers.bimatrix.algorithms.logit.quotient import QuotientGame
from solvers.bimatrix.algorithms.logit.system import System, Vector, scattered
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Ints


class Plane(NamedTuple):
    """The hyperplane that Newton's steps keep to. Only the active classes are solved for. The
    negligible ones are too rare to affect another, and are worked out afterwards."""

    own_active: list[Ints]  # of each side
    active: Ints  # among all the unknowns, with λ
    negligible: Ints
    across: Vector  # its normal, among the active unknowns
    stretch: Any  # the unit of λ
    eliminates: bool  # whether `System.solver` may eliminate the identity


class Newton(NamedTuple):
    step: Vector
    tangent: Vector
    noise: Vector  # the step that one roundoff in each term could cause
    system: System  # of the active unknowns; it is singular at a bifurcation


class Equations(ABC):
    """What `Branch` needs of a game. Each side has a part of the unknowns."""

    log_sizes: Vector  # of each class
    rare_actions_matter = False  # however rare, a class can affect another through beliefs

    def __init__(self, numbers: Doubles, counts: Iterable[int]) -> None:
        ends = [0, *accumulate(counts)]
        self.numbers, self._roundoffs = numbers, scattered(ends[-1])
        self.parts = [slice(*pair) for pair in pairwise(ends)]

    def mixes(self, point: Vector) -> list[Vector]:
        weights = [self.numbers.exp(point[part] - point[part].max()) for part in self.parts]
        return [own / own.sum() for own in weights]

    def hidden_error(self, error: Vector) -> Any:
        """The size of what an error changes besides the mixes, where `newton` was last called."""
        return 0

    @abstractmethod
    def recentre(self, point: Vector, tangent: Vector) -> None:
        """Make both relative to each side's likeliest class, in place."""

    @abstractmethod
    def newton(self, point: Vector, plane: Plane) -> Newton: ...

    @abstractmethod
    def system(self, point: Vector, plane: Plane) -> System: ...


class PairEquations(Equations):
    def __init__(self, game: QuotientGame, numbers: Doubles) -> None:
        super().__init__(numbers, map(len, game.sizes))
        self._sides = game.sides
        self._regrets = [
            numbers.ratios(game.regrets[s], game.sizes[~s].astype(object) * game.scale)
            for s in game.sides
        ]
        self.log_sizes = numbers.log(numbers.of(np.concatenate(game.sizes).astype(object)))
        self._likeliest, self._margins = [-1, -1], list(self._regrets)

    def recentre(self, point: Vector, tangent: Vector) -> None:
        for side, part in enumerate(self.parts):
            likeliest = int(point[part].argmax())
            point[part] += self.log_sizes[part][likeliest] - point[part][likeliest]
            tangent[part] -= tangent[part][likeliest]
            if likeliest != self._likeliest[side]:
                self._margins[side] = self._regrets[side] - self._regrets[side][likeliest]
                self._likeliest[side] = likeliest

    def newton(self, point: Vector, plane: Plane) -> Newton:
        check_cancelled()
        mixes, precision = self.mixes(point), point[-1]
        expected, jacobian = self._jacobian(point, mixes, plane)
        sizes = [self._regrets[side] @ mixes[~side] for side in self._sides]
        terms = np.concatenate([own + own[self._likeliest[s]] for s, own in enumerate(sizes)])
        right = np.zeros((len(point), 3), point.dtype)
        right[:-1, 0] = point[:-1] - self.log_sizes - precision * expected
        right[:-1, 2] = self._roundoffs * (1 + np.abs(point[:-1]) - precision * terms)
        right[-1, 1] = 1
        system = self._system(jacobian, plane)
        moves = system.solver(self.numbers, plane.eliminates, False)(right[plane.active])
        if len(plane.negligible):
            first = len(plane.own_active[0])
            causes = (
                [moves[first:], np.vstack([moves[:first], moves[-1]])] if jacobian[1:] else [moves]
            )
            right[:-1] -= np.vstack([*map(np.matmul, jacobian, causes)])
        right[plane.active] = moves
        right[-1] *= plane.stretch
        return Newton(right[:, 0], right[:, 1], right[:, 2], system)

    def system(self, point: Vector, plane: Plane) -> System:
        return self._system(self._jacobian(point, self.mixes(point), plane)[1], plane)

    def _jacobian(
        self, point: Vector, mixes: list[Vector], plane: Plane
    ) -> tuple[Vector, list[Vector]]:
        """The expected payoffs, and each side's Jacobian in the opponent's active classes and λ."""
        expected = np.concatenate([self._margins[side] @ mixes[~side] for side in self._sides])
        # The equations are divided by 1 + λ, or an error in a probability would count λ times.
        with_lambda = (self.log_sizes - point[:-1] - expected) * (plane.stretch / (1 + point[-1]))
        jacobian = []
        for side, part in enumerate(self.parts):
            active = plane.own_active[~side]
            own = np.empty((part.stop - part.start, len(active) + 1), point.dtype)
            excess = expected[part, None] - self._margins[side].take(active, axis=1)
            own[:, :-1], own[:, -1] = excess * (point[-1] * mixes[~side][active]), with_lambda[part]
            jacobian.append(own)
        return expected, jacobian

    def _system(self, jacobian: list[Vector], plane: Plane) -> System:
        last = jacobian[-1][plane.own_active[-1]]
        corner = np.eye(len(last) + 1, dtype=last.dtype)
        corner[-1] = plane.across[-len(corner) :]
        if len(jacobian) == 1:
            corner[:-1] += last
            return System(corner[:0], corner[:, :0], corner)
        corner[:-1, -1] = last[:, -1]
        lower = np.vstack([last[:, :-1], plane.across[: -len(corner)]])
        return System(jacobian[0][plane.own_active[0]], lower, corner)
