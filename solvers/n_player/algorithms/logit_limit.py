"""Following the logit branch until an equilibrium can be proved where it is heading.

At a regular equilibrium the distance left falls like 1/λ. Where actions tie at the limit, as in
votes and auctions, it falls like a root of that, and Newton's method wanders off along a continuum.
Such limits are mostly 0 or simple fractions, so those are tried where the branch could reach them.
"""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Protocol, TypeVar

import numpy as np
from gmpy2 import mpfr

from solvers.bimatrix.algorithms.logit.branch import Branch
from solvers.bimatrix.algorithms.logit.equations import Equations
from solvers.bimatrix.algorithms.logit.following import (
    LOST_HERE,
    BranchSearch,
    Follower,
    InIntegers,
)
from solvers.bimatrix.algorithms.logit.numbers import Doubles
from solvers.core.candidate import Candidate
from solvers.engine.background.channel import Channel
from solvers.kernels.arrays import Floats
from solvers.n_player.algorithms.symmetries import Quotient

_FIRST_TRY, _LAST_TRY = 1e7, 1e13  # λ, for a range of 1 in the payoffs of the player with the least
_AT_REST, _FARTHEST = 1e-6, 1e80  # a branch with more than that to go is tried up to this λ
_NEAR = 1e-3  # how far from the branch an end may be
_HIGHEST_ROOT = 30  # if a distance falls like the k-th root of 1/λ, it is k times the speed
_MOST_DENOMINATOR = 20
_UNPROVED = (
    "The logit branch was followed until it came to rest, but no equilibrium there could be "
    "proved, which can happen where actions tie or nearly tie."
)


class LimitSearch(BranchSearch):
    """Its task ends with `LimitFollower.follow`."""

    def conclude(self, failure: str | None) -> None:
        self.exhausted, self._has_arrived = True, failure is None
        self._remark = failure or self._remark


class InClasses(InIntegers, Protocol):
    quotient: Quotient
    greatest: list[int]  # each player's greatest regret, or each side's


G = TypeVar("G", bound=InClasses)


class LimitFollower(Follower[Floats]):
    """For any form whose profiles are flat."""

    def __init__(
        self,
        game: G,
        kind: Callable[[G, Doubles], Equations],
        target: float | None,
        channel: Channel,
    ) -> None:
        super().__init__(game, kind, target, channel)
        self.quotient = game.quotient
        self._unit = mpfr(game.scale) / min(regret or game.scale for regret in game.greatest)
        self._try_at, self._is_at_rest = _FIRST_TRY * self._unit, False

    @abstractmethod
    def ends_near(self, starts: Sequence[Floats]) -> Iterator[Candidate]:
        """Equilibria that can be proved from these points, the better first."""

    def follow(self) -> str | None:
        """None if it has arrived at the target. Otherwise a note of why it stopped."""
        if self.run():
            return None
        if self._try_at > _FIRST_TRY * self._unit:
            self._offer_ends()
        self.offer_point()
        return _UNPROVED if self._is_at_rest and not self.may_go_on() else LOST_HERE

    def strategies(self) -> Floats:
        return self.quotient.lifted(self.branch.mixes())

    def may_go_on(self) -> bool:
        return self._try_at < (_LAST_TRY if self._is_at_rest else _FARTHEST) * self._unit

    def try_limit(self) -> bool:
        """It never ends the loop: the driver does, once it has proved a candidate."""
        if self.branch.point.precision > self._try_at:
            self._try_at *= 30
            if _distances_left(self.branch, self.quotient).max() > _NEAR:
                # Along a continuum, the errors of a step look like movement. This removes them.
                self.branch.advance(self.branch.point.precision)
            farthest = _distances_left(self.branch, self.quotient).max()
            self._is_at_rest = farthest < _AT_REST
            if farthest < _NEAR:
                self._offer_ends()
                return False
        if self.has_doubled():
            self.offer_point()
        return False

    def _offer_ends(self) -> None:
        x, left = self.strategies(), np.minimum(_distances_left(self.branch, self.quotient), _NEAR)
        for end in self.ends_near((_rounded(x, left, self.quotient.parts), x)):
            if np.abs(np.array(end.strategies, np.float64) - x).max() < _NEAR:
                self.channel.offer(end)


def _distances_left(branch: Branch, quotient: Quotient) -> Floats:
    """A generous estimate of how far each action's probability has still to go."""
    (logs, tangent, _), mixes = branch.point, branch.mixes()
    with branch.equations.numbers.in_use():
        speeds = [
            np.abs(mix * (tangent[part] - tangent[part] @ mix) * logs[-1] / tangent[-1])
            for part, mix in zip(branch.equations.parts, mixes, strict=True)
        ]
    return _HIGHEST_ROOT * quotient.lifted(speeds)


def _rounded(x: Floats, distances: Floats, parts: list[slice]) -> Floats:
    """Each probability goes to the nearest simple fraction, if it may still move that far."""
    near = np.array([Fraction(p).limit_denominator(_MOST_DENOMINATOR) for p in x.tolist()], float)
    ahead = np.where(np.abs(near - x) <= distances, near, x)
    return np.concatenate([ahead[part] / ahead[part].sum() for part in parts])
