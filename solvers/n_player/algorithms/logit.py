"""The end of the principal logit branch, for three or more players.

The branch is followed as in `bimatrix/algorithms/logit`, on the equations of the classes that
`symmetries.py` finds. Its limit may be irrational, so at growing λ `finish.py` tries to prove an
equilibrium nearby, starting from where `logit_limit.py` expects it.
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
from solvers.n_player.algorithms.logit_limit import distances_left, rounded
from solvers.n_player.certificate import Requirements
from solvers.n_player.game import tensors_of
from solvers.n_player.tensors import PayoffTensors

_FIRST_TRY, _LAST_TRY = 1e7, 1e13  # λ, for a range of 1 in the payoffs of the player with the least
_AT_REST, _FARTHEST = 1e-6, 1e80  # a branch with more than that to go is tried up to this λ
_NEAR = 1e-3  # how far from the branch an end may be
_UNPROVED = (
    "The logit branch was followed until it came to rest, but no equilibrium there could be "
    "proved, which can happen where actions tie or nearly tie."
)


class NPlayerLogit(BranchSearch):
    def fits_a_thread(self) -> bool:
        return True  # every loop over long numbers can be cancelled

    def task(self) -> BackgroundTask:
        return partial(_follow, tensors_of(self._game), self._target)

    def conclude(self, failure: str | None) -> None:
        self.exhausted, self._has_arrived = True, failure is None
        self._remark = failure or self._remark


def _follow(tensors: PayoffTensors, target: float | None, channel: Channel) -> str | None:
    """None if it has arrived at the target. Otherwise a note of why it stopped."""
    follower = _NPlayerFollower(tensors, target, channel)
    if follower.run():
        return None
    if follower.has_tried():
        follower.offer_ends()
    follower.offer_point()
    return _UNPROVED if follower.is_at_rest and not follower.may_go_on() else LOST_HERE


class _NPlayerFollower(Follower[Floats]):
    def __init__(self, tensors: PayoffTensors, target: float | None, channel: Channel) -> None:
        game = IntegerRegrets(tensors)
        super().__init__(game, NPlayerEquations, target, channel)
        self._tensors, self._quotient = tensors, game.quotient
        self._unit = mpfr(game.scale) / min(regret or game.scale for regret in game.greatest)
        self._try_at, self.is_at_rest = _FIRST_TRY * self._unit, False

    def strategies(self) -> Floats:
        return self._quotient.lifted(self.branch.mixes())

    def may_go_on(self) -> bool:
        return self._try_at < (_LAST_TRY if self.is_at_rest else _FARTHEST) * self._unit

    def has_tried(self) -> bool:
        """Whether λ has been large enough for an end to be sought."""
        return self._try_at > _FIRST_TRY * self._unit

    def try_limit(self) -> bool:
        """It never ends the loop: the driver does, once it has proved a candidate."""
        if self.branch.point.precision > self._try_at:
            self._try_at *= 30
            if self._distances_left().max() > _NEAR:
                # Along a continuum, the errors of a step look like movement. This removes them.
                self.branch.advance(self.branch.point.precision)
            farthest = self._distances_left().max()
            self.is_at_rest = farthest < _AT_REST
            if farthest < _NEAR:
                self.offer_ends()
                return False
        if self.has_doubled():
            self.offer_point()
        return False

    def _distances_left(self) -> Floats:
        return distances_left(self.branch, self._quotient)

    def offer_ends(self) -> None:
        x, left = self.strategies(), np.minimum(self._distances_left(), _NEAR)
        # A new one each time, since an end that was too far from the branch may now be near.
        finisher = Finisher(self._tensors, Requirements(stays_near=True))
        for start in (rounded(x, left, self._tensors.parts), x):
            for end in finisher.candidates(start, NAME):
                if np.abs(np.array(end.strategies, np.float64) - x).max() < _NEAR:
                    self.channel.offer(end)
