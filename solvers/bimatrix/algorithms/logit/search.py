"""The logit solution (McKelvey and Palfrey, 1995), by Turocy's predictor-corrector (2005).

Invariant: each action's probability is proportional to exp(λ × its payoff against the other's
mix). The branch starts at the uniform profile, and nears an equilibrium as λ grows.
"""

import contextlib
import math
from functools import partial
from typing import Any, Literal

import numpy as np
from gmpy2 import mpfr
from pydantic import Field, create_model

from solvers.bimatrix.algorithms.auto.escalation import Escalation
from solvers.bimatrix.algorithms.lemke import lemke_cells, lemke_from
from solvers.bimatrix.algorithms.logit.branch import Branch, Lost
from solvers.bimatrix.algorithms.logit.folding import Folded
from solvers.bimatrix.algorithms.logit.limit import Limits
from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game, matrices_of
from solvers.bimatrix.proof.float_measures import measure
from solvers.core.candidate import FLOAT_EQUILIBRIUM, Candidate
from solvers.core.errors import InvalidInput
from solvers.core.literals import float_value
from solvers.core.number_array import have_long_digits
from solvers.engine.background.channel import BackgroundTask, Channel
from solvers.engine.background.search import BackgroundSearch
from solvers.engine.precision import Precision
from solvers.engine.search import Options, Search
from solvers.kernels.arrays import Floats

_NAME = "logit"
_MOST_ACTIONS = 4000  # the system is square in the actions of both players
MOST_COST = 10**8  # products of long floats, which take some fifteen seconds
_FARTHEST = 10**40  # λ, times the square of the game's range over its least digit
FORKED = (
    "The logit branch came to a fork that no symmetry of the game explains, and went straight on."
)
LOST = "Following the logit branch further would take too long, or need too many digits. "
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


class Logit(BackgroundSearch):
    most_cells_on_thread = 400 * 400

    def __init__(self, game: Game, options: Options, seed: int, precision: Precision) -> None:
        super().__init__(game)
        self._wanted: float | None = getattr(options, "lambda")
        self._last_resort: Search | None = None
        self._remark: str | None = None

    def task(self) -> BackgroundTask:
        return partial(_follow, self._game, self._wanted)

    def on_message(self, message: str) -> None:
        self._remark = message

    def conclude(self, result: tuple[Floats, Floats] | None) -> None:
        self._has_arrived = result is None
        self.exhausted = result is None or self._wanted is not None
        if result:
            self._remark = LOST + ("This is its last point." if self.exhausted else _BY_LEMKE)
            if have_long_digits(matrices_of(self._game)):
                self._remark += _ROUND
            path = partial(lemke_from, self._game, *result)
            self._last_resort = Escalation(self._game, path, lemke_cells(self._game.shape))

    def work(self) -> list[PairCandidate]:
        if self._last_resort is None:
            return super().work()
        self._last_resort.floats_failed |= self.floats_failed
        return self.delegate(self._last_resort)

    def remark(self) -> str | None:
        return self._remark

    def ending(self, has_equilibrium: bool) -> Literal["target", "exhausted"]:
        return "target" if self._has_arrived and self._wanted is not None else "exhausted"


def _follow(game: Game, wanted: float | None, channel: Channel) -> tuple[Floats, Floats] | None:
    """Offers the answer. If it cannot be reached, returns the last point instead."""
    folded = Folded(game)
    branch, limits, offered = Branch(folded), Limits(folded), 0
    goal = math.inf
    if wanted is not None:
        goal = mpfr(float_value(wanted) * folded.scale / folded.per_unit, 64)
    farthest = max(_FARTHEST * mpfr(folded.scale) ** 2, 0 if wanted is None else 2 * goal)

    def mixes() -> tuple[Floats, Floats]:
        shares = zip(branch.mixes(), folded.sizes, strict=True)
        return folded.unfolded([mix.astype(np.float64) / sizes for mix, sizes in shares])

    with contextlib.suppress(Lost, np.linalg.LinAlgError):
        while channel.step() and branch.cost < MOST_COST and branch.point.precision < farthest:
            had_forked, has_arrived = branch.has_forked, branch.advance(goal)
            if branch.has_forked and not had_forked:
                channel.send("message", FORKED)
            if has_arrived:
                channel.offer(Candidate(mixes(), _NAME))
                return None
            if wanted is None and (limit := limits.of(branch)):
                channel.offer(Candidate(limit, _NAME))
                break
            if wanted is None and branch.point.precision > 2 * offered:
                offered = branch.point.precision
                _offer_in_passing(game, *mixes(), channel)
    if wanted is not None:
        channel.offer(Candidate(mixes(), _NAME))
    return mixes()


def _offer_in_passing(game: Game, x: Floats, y: Floats, channel: Channel) -> None:
    """Not one that might round to an equilibrium, which would end the run short of the limit."""
    if (profile := measure(game, x, y, _NAME)) and profile.epsilon > FLOAT_EQUILIBRIUM:
        channel.offer(Candidate((x, y), _NAME))
