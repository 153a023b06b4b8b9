"""The logit branch's equations for three or more players.

The unknowns are each action's log weight, relative to its player's likeliest, and last λ.
"""

import math

import numpy as np

from solvers.bimatrix.algorithms.logit.equations import Equations, Newton, Plane
from solvers.bimatrix.algorithms.logit.numbers import Doubles
from solvers.bimatrix.algorithms.logit.system import System, Vector
from solvers.interrupt import check_cancelled
from solvers.n_player.contraction import all_but_each
from solvers.n_player.tensors import PayoffTensors


class IntegerRegrets:
    """Each side's payoffs less the best reply's, in integers. In a symmetric game all play alike on
    the branch, so they are one side, and the bifurcations at which they would part do not arise."""

    def __init__(self, tensors: PayoffTensors) -> None:
        self.players = len(tensors.shape)
        whole = tensors.integers([range(n) for n in tensors.shape])
        whole = whole[:1] if tensors.is_symmetric() else whole
        self.per_unit = math.lcm(*(unit for _, unit in whole))
        self.regrets = []
        for integers, unit in whole:
            check_cancelled()
            self.regrets.append((integers - integers.max(axis=0)) * (self.per_unit // unit))
        self.scale = max(-own.min() for own in self.regrets) or 1


class NPlayerEquations(Equations):
    def __init__(self, game: IntegerRegrets, numbers: Doubles) -> None:
        super().__init__(numbers, map(len, game.regrets))
        count = len(game.regrets)
        self._regrets = [numbers.ratios(own, np.array(game.scale, object)) for own in game.regrets]
        self._others = [
            [p % count for p in range(game.players) if p != side] for side in range(count)
        ]
        self.log_sizes = numbers.of(np.zeros(self.parts[-1].stop))
        self._likeliest = [0] * count

    def recentre(self, point: Vector, tangent: Vector) -> None:
        for side, part in enumerate(self.parts):
            likeliest = self._likeliest[side] = int(point[part].argmax())
            point[part] -= point[part][likeliest]
            tangent[part] -= tangent[part][likeliest]

    def newton(self, point: Vector, plane: Plane) -> Newton:
        expected, jacobian = self._jacobian(point, plane)
        right = np.zeros((len(point), 3), point.dtype)
        right[:-1, 0] = point[:-1] - point[-1] * expected
        right[:-1, 2] = self._roundoffs * (1 + np.abs(point[:-1]) + point[-1])
        right[-1, 1] = 1
        system = self._system(jacobian, plane)
        moves = system.solver(self.numbers, False, False)(right[plane.active])
        right[:-1] -= jacobian[:, plane.active] @ moves
        right[plane.active] = moves
        right[-1] *= plane.stretch
        return Newton(right[:, 0], right[:, 1], right[:, 2], system)

    def system(self, point: Vector, plane: Plane) -> System:
        return self._system(self._jacobian(point, plane)[1], plane)

    def _jacobian(self, point: Vector, plane: Plane) -> tuple[Vector, Vector]:
        """The expected payoffs, and the Jacobian in the others' log weights and λ."""
        mixes, count = self.mixes(point), len(point) - 1
        expected, jacobian = np.empty(count, point.dtype), np.zeros((count, count + 1), point.dtype)
        for side, (part, others) in enumerate(zip(self.parts, self._others, strict=True)):
            check_cancelled()
            if point.dtype == object:
                self.numbers.cost += 2 * self._regrets[side].size
            blocks = all_but_each(self._regrets[side], [mixes[other] for other in others])
            for other, block in zip(others, blocks, strict=True):
                margins = block - block[self._likeliest[side]]
                expected[part] = margins @ mixes[other]
                excess = expected[part, None] - margins
                jacobian[part, self.parts[other]] += excess * (point[-1] * mixes[other])
        jacobian[:, -1] = -(point[:-1] + expected) * (plane.stretch / (1 + point[-1]))
        return expected, jacobian

    def _system(self, jacobian: Vector, plane: Plane) -> System:
        corner = np.eye(len(plane.active), dtype=jacobian.dtype)
        corner[:-1] += jacobian[plane.active[:-1, None], plane.active]
        corner[-1] = plane.across
        return System(corner[:0], corner[:, :0], corner)
