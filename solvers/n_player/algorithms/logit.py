"""The end of the principal logit branch, for three or more players.

The branch is followed as in `bimatrix/algorithms/logit`, on the equations of the classes that
`symmetries.py` finds. Its limit may be irrational, so at growing λ `finish.py` tries to prove an
equilibrium nearby, starting from where `logit_limit.py` expects it.
"""

from collections.abc import Iterator, Sequence
from functools import partial

from solvers.bimatrix.algorithms.logit.following import NAME
from solvers.core.candidate import Candidate
from solvers.engine.background.channel import BackgroundTask, Channel
from solvers.kernels.arrays import Floats
from solvers.n_player.algorithms.finish import Finisher
from solvers.n_player.algorithms.logit_equations import IntegerRegrets, NPlayerEquations
from solvers.n_player.algorithms.logit_limit import LimitFollower, LimitSearch
from solvers.n_player.certificate import Requirements
from solvers.n_player.game import tensors_of
from solvers.n_player.tensors import PayoffTensors


class NPlayerLogit(LimitSearch):
    def fits_a_thread(self) -> bool:
        return True  # every loop over long numbers can be cancelled

    def task(self) -> BackgroundTask:
        return partial(_follow, tensors_of(self._game), self._target)


def _follow(tensors: PayoffTensors, target: float | None, channel: Channel) -> str | None:
    return _NPlayerFollower(tensors, target, channel).follow()


class _NPlayerFollower(LimitFollower):
    def __init__(self, tensors: PayoffTensors, target: float | None, channel: Channel) -> None:
        super().__init__(IntegerRegrets(tensors), NPlayerEquations, target, channel)
        self._tensors = tensors

    def ends_near(self, starts: Sequence[Floats]) -> Iterator[Candidate]:
        # A new one each time, since an end that was too far from the branch may now be near.
        finisher = Finisher(self._tensors, Requirements(stays_near=True))
        for start in starts:
            yield from finisher.candidates(start, NAME)
