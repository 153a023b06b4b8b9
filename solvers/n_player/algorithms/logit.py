"""The end of the principal logit branch, for three or more players.

The branch is followed as in `bimatrix/algorithms/logit`, on the equations of `logit_equations.py`.
Its limit may be irrational, so at growing λ `finish.py` tries to prove an equilibrium nearby.
"""

from functools import partial

import numpy as np
from gmpy2 import mpfr

from solvers.bimatrix.algorithms.logit.following import (
    LOST_HERE,
    NAME,
    BranchSearch,
    Follower,
)
from solvers.engine.background.channel import BackgroundTask, Channel
from solvers.kernels.arrays import Floats
from solvers.n_player.algorithms.finish import Finisher
from solvers.n_player.algorithms.logit_equations import IntegerRegrets, NPlayerEquations
from solvers.n_player.certificate import Requirements
from solvers.n_player.game import tensors_of
from solvers.n_player.tensors import PayoffTensors

_FIRST_TRY, _LAST_TRY = 1e7, 1e13  # λ, for a range of 1 in the payoffs of the player with the least
_NEAR = 1e-3  # how far from the branch an end may be; where a root is double, it is 1/√λ away


class NPlayerLogit(BranchSearch):
    def fits_a_thread(self) -> bool:
        return True  # every loop over long numbers can be cancelled

    def task(self) -> BackgroundTask:
        return partial(_follow, tensors_of(self._game), self._target)

    def conclude(self, has_arrived: bool) -> None:
        self.exhausted, self._has_arrived = True, has_arrived
        self._remark = self._remark if has_arrived else LOST_HERE


def _follow(tensors: PayoffTensors, target: float | None, channel: Channel) -> bool:
    """True if it has arrived at the target."""
    follower = _NPlayerFollower(tensors, target, channel)
    if not (has_arrived := follower.run()):
        follower.offer_point()
    return has_arrived


class _NPlayerFollower(Follower[Floats]):
    def __init__(self, tensors: PayoffTensors, target: float | None, channel: Channel) -> None:
        game = IntegerRegrets(tensors)
        super().__init__(game, NPlayerEquations, target, channel)
        self._quotient = game.quotient
        self._finisher = Finisher(tensors, Requirements(stays_near=True))
        unit = mpfr(game.scale) / min(regret or game.scale for regret in game.greatest)
        self._try_at, self._last_try = _FIRST_TRY * unit, _LAST_TRY * unit

    def strategies(self) -> Floats:
        return self._quotient.lifted(self.branch.mixes())

    def may_go_on(self) -> bool:
        return self._try_at < self._last_try

    def try_limit(self) -> bool:
        """It never ends the loop: the driver does, once it has proved a candidate."""
        if self.branch.point.precision > self._try_at:
            self._try_at *= 30
            for end in self._finisher.candidates(self.strategies(), NAME):
                if np.abs(np.array(end.strategies, np.float64) - self.strategies()).max() < _NEAR:
                    self.channel.offer(end)
        elif self.has_doubled():
            self.offer_point()
        return False
