"""The logit solution (McKelvey and Palfrey, 1995), by Turocy's predictor-corrector (2005).

In a logit equilibrium each action's probability is proportional to exp(λ × its expected payoff). At
the precision λ = 0 that is the uniform profile. The principal branch starts there, and nears a Nash
equilibrium as λ grows.

`quotient.py` merges actions that are alike. `branch.py` takes one step on the `equations.py`,
solving a `system.py` in the floats of `numbers.py`. `following.py` repeats that, and `limit.py`
finds the exact equilibrium at the end. If the branch is lost, Lemke's path finishes.
"""

from functools import partial
from typing import Any

import numpy as np
from gmpy2 import mpfr
from pydantic import Field, create_model

from solvers.bimatrix.algorithms.auto.escalation import Escalation
from solvers.bimatrix.algorithms.lemke import lemke_cells, lemke_from
from solvers.bimatrix.algorithms.logit.equations import PairEquations
from solvers.bimatrix.algorithms.logit.following import (
    LOST,
    LOST_HERE,
    NAME,
    BranchSearch,
    Follower,
)
from solvers.bimatrix.algorithms.logit.limit import LimitFinder
from solvers.bimatrix.algorithms.logit.quotient import QuotientGame
from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game, matrices_of
from solvers.bimatrix.proof.float_measures import measure
from solvers.core.candidate import FLOAT_EQUILIBRIUM, Candidate
from solvers.core.errors import InvalidInput
from solvers.core.number_array import have_long_digits
from solvers.engine.background.channel import BackgroundTask, Channel
from solvers.engine.search import Options, Search
from solvers.kernels.arrays import Floats

_MOST_ACTIONS = 4000  # the system is square in the actions of both players
_FARTHEST = 10**40  # λ, times the square of the game's range over its least digit
_BY_LEMKE = (
    "This answer is from Lemke's path, started where it was left, and may not be the limit. For "
    "a point on the branch, set options.lambda."
)
_ROUND = " Rounding the payoffs to the digits that matter may help."


class _Options(Options):
    @property
    def can_race(self) -> bool:
        return False

    def check(self, game: Game) -> None:
        if sum(game.shape) > _MOST_ACTIONS:
            raise InvalidInput(
                f"the players have {sum(game.shape)} actions in all; "
                f"logit takes at most {_MOST_ACTIONS}"
            )


_LAMBDA: Any = {
    "lambda": (float | None, Field(None, ge=0, description="Stop at this λ, in the game's units."))
}
LogitOptions = create_model("LogitOptions", __base__=_Options, **_LAMBDA)


class Logit(BranchSearch):
    most_cells_on_thread = 400 * 400
    _last_resort: Search | None = None

    def task(self) -> BackgroundTask:
        return partial(_follow, self._game, self._target)

    def conclude(self, result: tuple[Floats, Floats] | None) -> None:
        self._has_arrived = result is None
        self.exhausted = result is None or self._target is not None
        if result:
            self._remark = LOST_HERE if self.exhausted else LOST + _BY_LEMKE
            if have_long_digits(matrices_of(self._game)):
                self._remark += _ROUND
            path = partial(lemke_from, self._game, *result)
            self._last_resort = Escalation(self._game, path, lemke_cells(self._game.shape))

    def work(self) -> list[PairCandidate]:
        if self._last_resort is None:
            return super().work()
        self._last_resort.floats_failed |= self.floats_failed
        return self.delegate(self._last_resort)


def _follow(game: Game, target: float | None, channel: Channel) -> tuple[Floats, Floats] | None:
    """None if it arrives at the target. Otherwise its last point, from which Lemke can go on."""
    follower = _PairFollower(game, target, channel)
    if follower.run():
        return None
    if target is not None:
        follower.offer_point()
    return follower.strategies()


class _PairFollower(Follower[tuple[Floats, Floats]]):
    def __init__(self, game: Game, target: float | None, channel: Channel) -> None:
        self._game, self._quotient = game, QuotientGame(game)
        super().__init__(self._quotient, PairEquations, target, channel)
        self._finder = LimitFinder(self._quotient)
        farthest = _FARTHEST * mpfr(self._quotient.scale) ** 2
        self._farthest = farthest if self.seeks_limit else max(farthest, 2 * self.goal)

    def strategies(self) -> tuple[Floats, Floats]:
        shares = zip(self.branch.mixes(), self._quotient.sizes, strict=True)
        return self._quotient.lifted([mix.astype(np.float64) / sizes for mix, sizes in shares])

    def may_go_on(self) -> bool:
        return self.branch.point.precision < self._farthest

    def try_limit(self) -> bool:
        if limit := self._finder.of(self.branch):
            self.channel.offer(Candidate(limit, NAME))
        elif self.has_doubled():
            profile = measure(self._game, *self.strategies(), NAME)
            # A point that might round to an equilibrium would end the run short of the limit.
            if profile and profile.epsilon > FLOAT_EQUILIBRIUM:
                self.offer_point()
        return bool(limit)
