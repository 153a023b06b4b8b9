"""What `certified` means with a radius: an equilibrium is near (x, y), on the same supports.

Take one player, who plays k actions against the k of y. Shift and scale its payoffs to T, which
changes no best reply. Those actions tie at the distribution y + d if M (d, w) = (r, 0), where r is
what each falls short by at y, and

    M = [ T  -1 ]
        [ 1   0 ].

If some R has ‖I - RM‖ ≤ 1/2, by the largest row sum, then M is regular and no entry of d exceeds
2 ‖R (r, 0)‖. If y + d is then positive and every other action earns less against it, any mix of the
k actions is a best reply to it. With the same for the other player, that is an equilibrium.

It is undominated too. Let the opponent give each unplayed action a little weight. M is regular, so
a small change of y + d restores the ties, and the rest still earn less. So any mix of the k actions
is a best reply to a fully mixed strategy.

r is exact, and the rest is in floats. With u = 2⁻⁵³ and η = 2⁻¹⁰²², the least normal float:

1. An operation is off by at most u times its result, plus η. It may read an operand below η as 0.
   So a sum of n products pq, in any order, fused or not, is off by at most
   2nu Σ|pq| + 4η Σ(1 + |p| + |q|). Nothing else is assumed of BLAS.
2. A payoff is a float's shortest decimal, or a number that no float holds. Either way the game has
   its nearest float f, which is off by at most u|f| + η. We hold S, which is (f - c) / h after two
   operations, for a shift c and a unit h. As |f| ≤ |c| + |f - c|, it is off from T by at most
   4u|S| + δ, where δ = (2u|c| + 8η) / h + 8η.
3. No sum has over k + 1 products. So γ = 2(k + 4)u covers both the 2nu and the 4u, with 2u over.
4. A bound is itself worked out in floats, from terms that are not negative. It is doubled for that.
5. Overflow, or a payoff beyond floats, leaves infinity or NaN in a bound, and then its test fails.
"""

import math
from collections.abc import Sequence

import numpy as np
from gmpy2 import mpq

from solvers.bimatrix.checker import is_strategy, played
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.proof.exact_measures import profile_with, regrets_of
from solvers.core.literals import nearest_float
from solvers.core.payoffs import UNIT_ROUNDOFF, Payoffs
from solvers.core.profile import Profile, amended
from solvers.core.rationals import Weights, rounded
from solvers.interrupt import check_cancelled, in_blocks
from solvers.kernels.arrays import Floats
from solvers.linalg.piecemeal import row_blocks

LARGEST_RADIUS = 1e-9  # that is called proved in a matrix game
_LEAST_NORMAL = 2.0**-1022
_SLOWNESS = 4  # of gathering a cell, beside one pass of NumPy


class Ties:
    """One player's system. `matrix` is M with S for T, and has no entry above 1 in size."""

    @np.errstate(all="ignore")
    def __init__(self, payoffs: Payoffs, own: list[int], other: list[int]) -> None:
        self.payoffs, self.own, self.other = payoffs, own, other
        self.matrix = np.zeros((len(own) + 1, len(other) + 1))
        self.matrix[:-1, -1], self.matrix[-1, :-1] = -1, 1
        block, extremes = self.matrix[:-1, :-1], []
        for rows in in_blocks(len(own), _SLOWNESS * len(other)):
            block[rows] = self._floats(own[rows])
            extremes += [block[rows].min(), block[rows].max()]
        self._shift = np.median(block.diagonal())  # any will do, but an outlier would cost digits
        self._unit = np.maximum(np.abs(np.array(extremes) - self._shift).max(), _LEAST_NORMAL)
        for rows in in_blocks(*block.shape):
            block[rows] = (block[rows] - self._shift) / self._unit
        self._rounding = 2 * (len(own) + 4) * UNIT_ROUNDOFF  # γ
        unscaled_error = 2 * UNIT_ROUNDOFF * abs(self._shift) + 8 * _LEAST_NORMAL
        self._payoff_error = unscaled_error / self._unit + 8 * _LEAST_NORMAL  # δ

    def _floats(self, actions: Sequence[int]) -> Floats:
        return self.payoffs.numbers.floats[np.array(self.other), np.array(actions)[:, None]]

    @np.errstate(all="ignore")
    def distance(self, mix: Floats, shortfalls: Sequence[mpq], inverse: Floats) -> float | None:
        """How far y + d can be from y, if all is shown. `mix` has the nearest floats to y's
        probabilities. `inverse` is R, and may be anything."""
        size = len(self.matrix)
        norm, defect = self._norms(inverse)
        # An entry of RM is off by γ + δ times its row sum of |R|. Underflow adds under 1e-280.
        unseen = size * norm * (self._rounding + self._payoff_error)
        if not 2 * (defect + unseen) <= 0.5:
            return None
        unit = mpq(float(self._unit))
        r = np.array([*(nearest_float(shortfall / unit) for shortfall in shortfalls), 0.0])
        step = np.abs(inverse @ r).max() + self._rounding * norm * r.max()  # γ covers rounding r
        # As ‖R‖ < 1/γ, underflow again adds under 1e-280. The 2u covers that, and makes the
        # distance hold from `mix` too.
        distance = 2 * (2 * step) + 2 * UNIT_ROUNDOFF
        if not distance <= LARGEST_RADIUS:
            return None
        if not mix.min() > distance:
            return None
        return float(distance) if self._others_earn_less(mix, distance) else None

    def _norms(self, inverse: Floats) -> tuple[float, float]:
        """‖R‖ and ‖I - RM‖, as floats have them."""
        size = len(self.matrix)
        sums = np.empty((2, size))
        for rows in row_blocks(size, size * size):
            check_cancelled()
            product = inverse[rows] @ self.matrix
            product[np.arange(len(product)), np.arange(size)[rows]] -= 1
            sums[:, rows] = np.abs(inverse[rows]).sum(axis=1), np.abs(product).sum(axis=1)
        return sums[0].max(), sums[1].max()

    def _others_earn_less(self, mix: Floats, distance: float) -> bool:
        first = self.own[:1]  # all that are played earn the same against y + d
        actions = first + sorted({*range(self.payoffs.actions)} - {*self.own})
        earned, largest = np.empty((2, len(actions)))
        for rows in in_blocks(len(actions), _SLOWNESS * len(mix)):
            scaled = (self._floats(actions[rows]) - self._shift) / self._unit
            earned[rows], largest[rows] = scaled @ mix, np.abs(scaled).max(axis=1)
        # y + d sums to 1, so using S for T costs 4u times the largest entry, plus δ. Using y for it
        # costs k distances times that entry. Rounding y and the sum is within γ, and the 1 added
        # here covers underflow. The doubling comes first, so this overflows before a sum can.
        sizes = 2 * (largest + 1)
        errors = sizes * (self._rounding + len(mix) * distance) + 2 * self._payoff_error
        return bool((earned[0] - earned[1:] > errors[0] + errors[1:]).all())


def enclosed(
    game: Game, x: Weights, y: Weights, evidence: Sequence[tuple[Ties, Floats]], found_by: str
) -> Profile | None:
    """The profile, measured exactly, if an equilibrium is proved to be near it. `evidence` has each
    player's system, with a guess at its inverse."""
    regrets, distances = [], []
    sides = zip(players(game), (x, y), (y, x), evidence, strict=True)
    for payoffs, own, other, (ties, inverse) in sides:
        if (ties.payoffs, ties.own, ties.other) != (payoffs, played(own), played(other)):
            return None
        if len(ties.own) != len(ties.other) or not is_strategy(other):
            return None
        mix = rounded(other)
        regrets.append(regrets_of(payoffs, own, other, mix))
        shortfalls = regrets[-1].shortfalls or [mpq()] * len(ties.own)
        if (distance := ties.distance(np.take(mix, ties.other), shortfalls, inverse)) is None:
            return None
        distances.append(distance)
    profile = profile_with((x, y), (rounded(x), rounded(y)), regrets[0], regrets[1], found_by)
    radius = 0.0 if profile.certified else _rounded_up(max(distances))
    return amended(profile, certified=True, radius=radius, undominated=True)


def _rounded_up(distance: float) -> float:
    """To one digit, which is how it is printed."""
    power = math.floor(math.log10(distance))
    return next(up for digit in range(1, 11) if (up := float(f"{digit}e{power}")) >= distance)
