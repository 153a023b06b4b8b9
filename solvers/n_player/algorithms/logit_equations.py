"""The payoffs of three or more players, as the logit branch's equations read them."""

import math

import numpy as np
from gmpy2 import mpq

from solvers.bimatrix.algorithms.logit.numbers import Doubles
from solvers.bimatrix.algorithms.logit.system import Vector
from solvers.core.literals import clear_denominators
from solvers.interrupt import check_cancelled
from solvers.n_player.algorithms.quotient_equations import QuotientEquations
from solvers.n_player.algorithms.symmetries import Quotient, alike_actions
from solvers.n_player.contraction import all_but_each, applied
from solvers.n_player.tensors import PayoffTensors


class IntegerRegrets:
    """For each side of the quotient, each class's payoffs less the best reply's, in integers."""

    def __init__(self, tensors: PayoffTensors) -> None:
        self._parts, self._whole = tensors.parts, tensors.integers([*map(range, tensors.shape)])
        self.quotient = Quotient(
            tensors.parts, alike_actions(tensors.parts, self._expected_payoffs)
        )
        self.per_unit = math.lcm(*(self._whole[player][1] for player in self.quotient.sides))
        self.regrets = []
        actions = np.split(self.quotient.representatives, self.quotient.starts[1:])
        for player, own in zip(self.quotient.sides, actions, strict=True):
            check_cancelled()
            integers, unit = self._whole[player]
            integers = integers[own - tensors.parts[player].start]
            regrets = integers - integers.max(axis=0)
            self.regrets.append(
                regrets if unit == self.per_unit else regrets * (self.per_unit // unit)
            )
        self.greatest = [-own.min() for own in self.regrets]  # each side's greatest regret
        self.scale = max(self.greatest) or 1

    def _expected_payoffs(self, profile: list[mpq]) -> list[mpq]:
        weights, totals = zip(
            *(clear_denominators(profile[part]) for part in self._parts), strict=True
        )
        mixes, expected = [np.array([*map(int, own)], object) for own in weights], list[mpq]()
        for player, (integers, unit) in enumerate(self._whole):
            check_cancelled()
            numerators = applied(integers, mixes[:player] + mixes[player + 1 :])
            denominator = unit * math.prod(totals) // totals[player]
            expected += (mpq(numerator, denominator) for numerator in numerators)
        return expected


class NPlayerEquations(QuotientEquations):
    def __init__(self, game: IntegerRegrets, numbers: Doubles) -> None:
        super().__init__(game.quotient, numbers)
        self._regrets = [numbers.ratios(own, np.array(game.scale, object)) for own in game.regrets]
        parts = game.quotient.parts
        self._others = [parts[:player] + parts[player + 1 :] for player in game.quotient.sides]

    def linearised(self, logs: Vector) -> tuple[Vector, Vector]:
        profile, count = self.numbers.exp(logs), len(self.log_sizes)
        expected, jacobian = np.empty(count, logs.dtype), np.zeros((count, len(logs)), logs.dtype)
        for part, regrets, others in zip(self.parts, self._regrets, self._others, strict=True):
            check_cancelled()
            if logs.dtype == object:
                self.numbers.cost += 2 * regrets.size
            blocks = all_but_each(regrets, [profile[other] for other in others])
            for other, block in zip(others, blocks, strict=True):
                jacobian[part, other] = block
            expected[part] = block @ profile[other]
        return expected, jacobian * profile
