"""The end of the principal logit branch, for many players."""

import contextlib
import math
from functools import partial
from typing import Literal

import numpy as np
from gmpy2 import mpfr

from solvers.bimatrix.algorithms.logit.branch import Branch, Lost
from solvers.bimatrix.algorithms.logit.search import FORKED, LOST, MOST_COST
from solvers.core.candidate import Candidate
from solvers.core.literals import float_value
from solvers.engine.background.channel import BackgroundTask, Channel
from solvers.engine.background.search import BackgroundSearch
from solvers.engine.precision import Precision
from solvers.engine.search import Options
from solvers.n_player.algorithms.finish import Finisher
from solvers.n_player.algorithms.logit_equations import ManyEquations, WholeNumbers
from solvers.n_player.certificate import Wanted
from solvers.n_player.game import NPlayerGame, sides_of
from solvers.n_player.tensors import Sides

_FIRST_TRY, _LAST_TRY = 1e7, 1e13  # λ, for a range of 1 in the payoffs of the player with the least
_NEAR = 1e-3  # how far from the branch an end may be; where a root is double, it is 1/√λ away


class ManyLogit(BackgroundSearch):
    def __init__(
        self, game: NPlayerGame, options: Options, seed: int, precision: Precision
    ) -> None:
        super().__init__(game)
        self._wanted: float | None = getattr(options, "lambda")
        self._remark: str | None = None

    def fits_a_thread(self) -> bool:
        return True  # every loop over long numbers can be cancelled

    def task(self) -> BackgroundTask:
        return partial(_follow, sides_of(self._game), self._wanted)

    def on_message(self, message: str) -> None:
        self._remark = message

    def conclude(self, has_arrived: bool) -> None:
        self.exhausted, self._has_arrived = True, has_arrived
        self._remark = self._remark if has_arrived else LOST + "This is its last point."

    def remark(self) -> str | None:
        return self._remark

    def ending(self, has_equilibrium: bool) -> Literal["target", "exhausted"]:
        return "target" if self._has_arrived else "exhausted"


def _follow(sides: Sides, wanted: float | None, channel: Channel) -> bool:
    """True if it has come to the λ that was wanted."""
    game, finisher = WholeNumbers(sides), Finisher(sides, Wanted(stays_near=True))
    branch, offered = Branch(game, ManyEquations), 0
    goal = (
        math.inf if wanted is None else mpfr(float_value(wanted) * game.scale / game.per_unit, 64)
    )
    narrowest = mpfr(game.scale) / min(
        (-own.min() or game.scale for own in game.regrets), default=1
    )
    try_at, last = _FIRST_TRY * narrowest, _LAST_TRY * narrowest

    def point() -> np.ndarray:
        mixes = np.concatenate(branch.mixes()).astype(np.float64)
        return np.tile(mixes, sides.count // len(mixes))

    with contextlib.suppress(Lost, np.linalg.LinAlgError):
        while channel.step() and branch.cost < MOST_COST and (wanted is not None or try_at < last):
            had_forked, has_arrived = branch.has_forked, branch.advance(goal)
            if branch.has_forked and not had_forked:
                channel.send("message", FORKED)
            if has_arrived:
                channel.offer(Candidate(point(), "logit"))
                return True
            if wanted is None and branch.point.precision > try_at:
                try_at *= 30
                for end in finisher.offers(point(), "logit"):
                    if np.abs(np.array(end.strategies, np.float64) - point()).max() < _NEAR:
                        channel.offer(end)
            elif wanted is None and branch.point.precision > 2 * offered:
                offered = branch.point.precision
                channel.offer(Candidate(point(), "logit"))
    channel.offer(Candidate(point(), "logit"))
    return False
