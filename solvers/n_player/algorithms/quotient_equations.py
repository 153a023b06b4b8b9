"""The logit branch's equations for any game that gives its expected payoffs and their Jacobian.

The unknowns are the log weight of each class of alike actions, and last λ. Weights and payoffs are
relative to each side's likeliest class. Nearly every bifurcation leads to points that break a
symmetry, and these equations do not have those.
"""

from abc import abstractmethod

import numpy as np

from solvers.bimatrix.algorithms.logit.equations import Equations, Newton, Plane
from solvers.bimatrix.algorithms.logit.numbers import Doubles
from solvers.bimatrix.algorithms.logit.system import System, Vector
from solvers.n_player.algorithms.symmetries import Quotient


class QuotientEquations(Equations):
    def __init__(self, quotient: Quotient, numbers: Doubles) -> None:
        super().__init__(numbers, quotient.counts)
        self.quotient = quotient
        self._log_copies = numbers.log(numbers.of(quotient.copies.astype(object)))
        self.log_sizes = self._log_copies[quotient.representatives]
        self._side = np.repeat(np.arange(len(self.parts)), quotient.counts)  # of each class
        self._likeliest = quotient.starts[self._side]  # for each class, that of its side
        self._by_class = np.argsort(quotient.classes, kind="stable")
        self._class_starts = np.unique(quotient.classes[self._by_class], return_index=True)[1]

    @abstractmethod
    def linearised(self, logs: Vector) -> tuple[Vector, Vector]:
        """The expected payoffs of `quotient.representatives`, for regrets that are at most 1, and
        their Jacobian in `logs`. Those are the log probabilities of all the game's actions, and
        count as independent. Everything is in `self.numbers`."""

    def recentre(self, point: Vector, tangent: Vector) -> None:
        likeliest = [part.start + point[part].argmax() for part in self.parts]
        self._likeliest = np.array(likeliest)[self._side]
        point[:-1] += (self.log_sizes - point[:-1])[self._likeliest]
        tangent[:-1] -= tangent[self._likeliest]

    def newton(self, point: Vector, plane: Plane) -> Newton:
        expected, jacobian = self._jacobian(point, plane)
        right = np.zeros((len(point), 3), point.dtype)
        right[:-1, 0] = point[:-1] - self.log_sizes - point[-1] * expected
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
        """The expected payoffs, and the equations' Jacobian, less the identity."""
        starts, side, classes = self.quotient.starts, self._side, self.quotient.classes
        logs = point[:-1] - np.maximum.reduceat(point[:-1], starts)[side]
        weights = self.numbers.exp(logs)
        totals = np.add.reduceat(weights, starts)
        logs -= self.numbers.log(totals)[side]
        expected, in_logs = self.linearised(logs[classes] - self._log_copies)
        if len(logs) < len(classes):
            in_logs = np.add.reduceat(in_logs[:, self._by_class], self._class_starts, axis=1)
        expected, in_logs = expected - expected[self._likeliest], in_logs - in_logs[self._likeliest]
        # A class that gains weight takes probability from all of its side.
        taken = (np.add.reduceat(in_logs, starts, axis=1) / totals)[:, side] * weights
        jacobian = np.empty((len(logs), len(point)), point.dtype)
        jacobian[:, :-1] = (taken - in_logs) * point[-1]
        # The equations are divided by 1 + λ, or an error in a probability would count λ times.
        jacobian[:, -1] = (self.log_sizes - point[:-1] - expected) * (
            plane.stretch / (1 + point[-1])
        )
        return expected, jacobian

    def _system(self, jacobian: Vector, plane: Plane) -> System:
        corner = np.eye(len(plane.active), dtype=jacobian.dtype)
        corner[:-1] += jacobian[plane.active[:-1, None], plane.active]
        corner[-1] = plane.across
        return System(corner[:0], corner[:, :0], corner)
