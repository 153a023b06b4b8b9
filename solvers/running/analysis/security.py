"""Security levels: the maximin payoff that a player can guarantee, whatever the others do."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from gmpy2 import mpq

from solvers.bimatrix.game import Game
from solvers.core.exact_profile import payoffs_of
from solvers.core.payoffs import UNIT_ROUNDOFF, Payoffs
from solvers.core.profile import Profile
from solvers.core.rationals import reportable
from solvers.engine.clock import TimeIsUp, time_limit
from solvers.interrupt import in_blocks, watching
from solvers.running.driver import Progress
from solvers.running.solving import solve

ANY_EQUILIBRIUM = {"refine": "never"}


@dataclass(frozen=True)
class Security:
    """A player's security level: the payoff that it can guarantee, whatever the others do.

    Attributes:
        level: That payoff, in the game's units.
        strategy: The probabilities that guarantee it.
        exact: The same as fractions, or None unless `certified`.
        certified: Whether `level` is proved to be the best. If not, the true level may be better.
    """

    level: float
    strategy: list[float]
    exact: list[Fraction] | None = field(repr=False)
    certified: bool


def security(payoffs: Payoffs, seconds: float) -> Security:
    """The row player's side of the zero-sum game with these payoffs."""
    found: list[Profile] = []
    watch = time_limit(seconds)
    with contextlib.suppress(TimeIsUp), watching(watch):
        _solve(payoffs, watch, found)
        best = found[-1]
        if best.certified and best.exact:
            level = payoffs.sign * payoffs_of(best.exact)[0]
            return Security(reportable(level), best.x, best.exact.x, certified=True)
    mix = found[-1].x if found else _maximin_action(payoffs)
    return Security(
        reportable(payoffs.sign * _lower_bound(payoffs, mix)), mix, None, certified=False
    )


def _solve(payoffs: Payoffs, watch: Callable[[], bool], found: list[Profile]) -> None:
    def keep(progress: Progress) -> None:
        found[:] = [progress.best]

    alone = Game(payoffs.numbers.rearranged(_transposed))
    solve(alone, options=ANY_EQUILIBRIUM, deadline_s=1e9, cancelled=watch, on_progress=keep)


def _transposed(array: np.ndarray) -> np.ndarray:
    turned = np.empty(array.shape[::-1], array.dtype)
    for rows in in_blocks(*turned.shape):
        turned[rows] = array.T[rows]
    return turned


def _maximin_action(payoffs: Payoffs) -> list[float]:
    mix = [0.0] * payoffs.actions
    mix[payoffs.scaled.min(axis=0).argmax()] = 1.0
    return mix


def _lower_bound(payoffs: Payoffs, mix: list[float]) -> mpq:
    """A lower bound on the mix's expected payoff against any reply, allowing for rounding."""
    worst = (payoffs.scaled[:, : payoffs.actions] @ mix).min()
    error = payoffs.scaling_error + 4 * (payoffs.actions + 2) * UNIT_ROUNDOFF
    return payoffs.low + mpq(max(worst - 1 - error, 0)) * payoffs.span
