"""The search and the loop that follow the branch, for any number of players."""

import contextlib
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Generic, Literal, Protocol, TypeVar

import numpy as np
from gmpy2 import mpfr

from solvers.bimatrix.algorithms.logit.branch import Branch, BranchLost
from solvers.bimatrix.algorithms.logit.equations import Equations
from solvers.bimatrix.algorithms.logit.numbers import Doubles
from solvers.core.any_game import AnyGame
from solvers.core.candidate import Candidate
from solvers.core.literals import float_value
from solvers.engine.background.channel import Channel
from solvers.engine.background.search import BackgroundSearch
from solvers.engine.precision import Precision
from solvers.engine.search import Options

NAME = "logit"
LOST = "Following the logit branch further would take too long, or need too many digits. "
LOST_HERE = LOST + "This is its last point."
_BIFURCATED = (
    "The logit branch came to a fork that no symmetry of the game explains, and went straight on."
)
_MOST_COST = 10**8  # products of long floats, which take some fifteen seconds


class InIntegers(Protocol):
    per_unit: int  # so many make one of the game's units
    scale: int  # no regret is larger


G = TypeVar("G", bound=InIntegers)
S = TypeVar("S")


class BranchSearch(BackgroundSearch):
    def __init__(self, game: AnyGame, options: Options, seed: int, precision: Precision) -> None:
        super().__init__(game)
        self._target: float | None = getattr(options, "lambda")
        self._remark: str | None = None
        self._has_arrived = False

    def on_message(self, message: str) -> None:
        self._remark = message

    def remark(self) -> str | None:
        return self._remark

    def ending(self, has_equilibrium: bool) -> Literal["target", "exhausted"]:
        return "target" if self._has_arrived else "exhausted"


class Follower(ABC, Generic[S]):
    """It goes to the λ of `target`, or if that is None, towards the branch's limit."""

    def __init__(
        self,
        game: G,
        kind: Callable[[G, Doubles], Equations],
        target: float | None,
        channel: Channel,
    ) -> None:
        self.branch, self.channel = Branch(partial(kind, game), game.scale), channel
        self.seeks_limit, self._offered_at = target is None, 0
        self.goal = math.inf  # λ, for regrets that are at most 1
        if target is not None:
            self.goal = mpfr(float_value(target) * game.scale / game.per_unit, 64)

    @abstractmethod
    def strategies(self) -> S:
        """The current point, as the game's form lays it out."""

    @abstractmethod
    def may_go_on(self) -> bool:
        """False once λ is too large for more steps to help."""

    @abstractmethod
    def try_limit(self) -> bool:
        """Offer whatever the last step has to show. True ends the loop."""

    def run(self) -> bool:
        """True if it has arrived at the target, and offered that point."""
        branch = self.branch
        with contextlib.suppress(BranchLost, np.linalg.LinAlgError):
            while self.channel.step() and branch.cost < _MOST_COST and self.may_go_on():
                had_bifurcated, has_arrived = branch.has_bifurcated, branch.advance(self.goal)
                if branch.has_bifurcated and not had_bifurcated:
                    self.channel.send("message", _BIFURCATED)
                if has_arrived:
                    self.offer_point()
                    return True
                if self.seeks_limit and self.try_limit():
                    break
        return False

    def offer_point(self) -> None:
        self.channel.offer(Candidate(self.strategies(), NAME))

    def has_doubled(self) -> bool:
        """Whether λ has doubled since this last said so. Points are offered no more often."""
        if has_doubled := self.branch.point.precision > 2 * self._offered_at:
            self._offered_at = self.branch.point.precision
        return has_doubled
