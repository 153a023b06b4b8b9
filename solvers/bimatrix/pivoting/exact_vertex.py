"""The integer-pivoting twin of the float kernel.

It keeps the same support, tight list and inverse, with every entry multiplied by the basis's
determinant, and breaks ties by the same rule.
"""

from collections.abc import Callable, Sequence
from functools import cache
from operator import mul
from typing import NamedTuple

from gmpy2 import divexact, mpq, mpz

from solvers.core.literals import clear_denominators
from solvers.core.rationals import Weights
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.pivoting.vertex import NOWHERE
from solvers.kernels.vectors.bitset import members, write_members

Vector = list[mpz]
_ZERO = mpz()


class Edge(NamedTuple):
    """How fast each variable falls as `entering` rises."""

    entering: int
    support: list[int]  # an entering z comes last
    support_rates: Vector
    first_slack: int
    slack_rates: Vector

    def rates(self) -> list[tuple[int, mpz]]:
        slacks = enumerate(self.slack_rates, self.first_slack)
        return [*zip(self.support, self.support_rates, strict=True), *slacks]


class ExactVertex:
    """A vertex of {z >= 0 : z M <= limit}.

    `row(i)` gives M's row i. It is asked for only when z[i] first enters, and is scaled to integers
    on its own, so a large game costs no more than the rows that a path visits.
    """

    def __init__(
        self, row: Callable[[int], Sequence[mpq]], variables: int, limit: list[int], span: mpq
    ) -> None:
        self.variables, self.constraints = variables, len(limit)
        self.pivots = 0
        self.kept: Weights = []
        self._row = cache(lambda i: clear_denominators(row(i)))
        self._limit, self._span = [mpz(bound) for bound in limit], span
        self._reset()

    def _reset(self) -> None:
        self.support: list[int] = []
        self.tight: list[int] = []
        self.determinant = mpz(1)
        self.values: Vector = []
        self.slacks = self._limit
        self._inverse: list[Vector] = []

    def enter(self, entering: int) -> int:
        edge = self.edge(entering)
        leaving = self.blocker(edge)
        if leaving != NOWHERE:
            self.follow(edge, leaving)
        return leaving

    def nonbasic(self) -> list[int]:
        played = set(self.support)
        unplayed = [i for i in range(self.variables) if i not in played]
        return unplayed + [self.variables + j for j in self.tight]

    def vanishing(self) -> set[int]:
        """Every variable that is zero here, basic or not."""
        played = {i for i, value in zip(self.support, self.values, strict=True) if value}
        loose = {self.variables + j for j, slack in enumerate(self.slacks) if slack}
        return set(range(self.variables + self.constraints)) - played - loose

    def edge(self, entering: int) -> Edge:
        rows = [self._row(i)[0] for i in self.support]
        if entering < self.variables:
            rows.append(self._row(entering)[0])
            on_tight = [rows[-1][j] for j in self.tight]
            rates = [_dot(column, on_tight) for column in zip(*self._inverse, strict=True)]
            rates.append(-self.determinant)
        else:
            rates = self._inverse[self.tight.index(entering - self.variables)]
        slack_rates = [-_dot(column, rates) for column in zip(*rows, strict=True)]
        return Edge(
            entering, [*self.support, entering][: len(rates)], rates, self.variables, slack_rates
        )

    def blocker(self, edge: Edge) -> int:
        """The variable that reaches zero first along an edge, or NOWHERE on a ray."""
        growth = [_ZERO] if edge.entering < self.variables else []
        levels = zip(edge.rates(), self.values + growth + self.slacks, strict=True)
        ties = _least_ratios([(i, value, rate) for (i, rate), value in levels if rate > 0])
        for j in range(self.constraints):
            if len(ties) <= 1:
                break
            if j in self.tight:
                row = self._inverse[self.tight.index(j)]
                changes = [(i, self._sensitivities([row], i)[0], rate) for i, rate in ties.items()]
                ties = _least_ratios(changes)
            else:
                ties.pop(self.variables + j, None)
        return next(iter(ties), NOWHERE)

    def _sensitivities(self, rows: list[Vector], variable: int) -> Vector:
        """How a basic variable moves with the limits that these rows of the inverse belong to."""
        if variable < self.variables:
            slot = self.support.index(variable)
            return [row[slot] for row in rows]
        column = [self._row(i)[0][variable - self.variables] for i in self.support]
        return [-_dot(row, column) for row in rows]

    def follow(self, edge: Edge, leaving: int) -> None:
        entering, rates, slack_rates = edge.entering, edge.support_rates, edge.slack_rates
        if leaving < self.variables:
            slot = self.support.index(leaving)
            pivot, step = rates[slot], self.values[slot]
        else:
            slot = leaving - self.variables
            pivot, step = slack_rates[slot], self.slacks[slot]
        # Only `pivot_to` meets a negative pivot; this keeps the determinant positive.
        divisor = self.determinant if pivot > 0 else -self.determinant
        growth = [_ZERO] if entering < self.variables else []

        def eliminate(row: Vector, factor: mpz, along: Vector) -> Vector:
            check_cancelled()
            pairs = zip(row, along, strict=True)
            return [divexact(entry * pivot - factor * rate, divisor) for entry, rate in pairs]

        factors = self._sensitivities(self._inverse, leaving)
        self._inverse = [
            eliminate(row + growth, factor, rates)
            for row, factor in zip(self._inverse, factors, strict=True)
        ]
        self.values = eliminate(self.values + growth, step, rates)
        self.slacks = eliminate(self.slacks, step, slack_rates)
        self.determinant = abs(pivot)
        self.pivots += 1
        if leaving >= self.variables:
            self.tight.append(leaving - self.variables)
            self._inverse.append([-rate for rate in rates] if pivot > 0 else list(rates))
        self._exchange(entering, leaving)

    def _exchange(self, entering: int, leaving: int) -> None:
        if entering < self.variables:
            self.support.append(entering)
        else:
            at = self.tight.index(entering - self.variables)
            del self.tight[at], self._inverse[at]
        if leaving < self.variables:
            slot = self.support.index(leaving)
            for row in (self.support, self.values, *self._inverse):
                del row[slot]

    def save(self, bits: Ints) -> None:
        write_members(bits, self.support + [self.variables + j for j in self.tight])

    def restore(self, bits: Ints) -> bool:
        saved = members(bits)
        tight = [i - self.variables for i in saved if i >= self.variables]
        return self.pivot_to(saved[: len(saved) - len(tight)], tight)

    def pivot_to(self, support: list[int], tight: list[int]) -> bool:
        """Go from the origin to a basis. False if it is infeasible, or singular and not reached."""
        self._reset()
        waiting = list(tight)
        for entering in support:
            edge = self.edge(entering)
            constraint = next((j for j in waiting if edge.slack_rates[j]), None)
            if constraint is None:
                return False
            waiting.remove(constraint)
            self.follow(edge, self.variables + constraint)
        return min(self.values + self.slacks) >= 0

    def pivot_cost(self) -> int:
        k, limbs = len(self.support) + 1, self.determinant.bit_length() // 64 + 1
        return 20_000 + k * self.constraints * (100 + 3 * limbs) + k * k * (400 + 2 * limbs**2)

    def weights(self) -> Weights:
        """The point z, times the determinant."""
        weights = [_ZERO] * self.variables
        for i, value in zip(self.support, self.values, strict=True):
            weights[i] = value * self._row(i)[1]
        return weights

    def keep(self) -> None:
        self.kept = self.weights()

    def probability(self, action: int) -> float:
        weights = self.weights()
        return float(weights[action] / sum(weights))

    def shortfall(self, reply: int) -> float:
        return float(self.slacks[reply] / (sum(self.weights()) * self._span))

    def level(self, variable: int) -> float:
        return float(self.weights()[variable] / self.determinant)

    def weighted_slack(self, weights: Floats) -> float:
        pairs = zip(weights.tolist(), self.slacks, strict=False)  # the weights are padded
        return float(sum(w * (slack / self.determinant) for w, slack in pairs if w and slack))


def _dot(left: Sequence[mpz], right: Sequence[mpz]) -> mpz:
    if len(left) > 24:
        check_cancelled()
    return sum(map(mul, left, right), _ZERO)


def _least_ratios(entries: list[tuple[int, mpz, mpz]]) -> dict[int, mpz]:
    """Of (variable, numerator, rate) triples, the rate of each one with the least ratio."""
    least: dict[int, mpz] = {}
    top, bottom = mpz(1), _ZERO
    for variable, numerator, rate in entries:
        order = numerator * bottom - top * rate
        if order < 0:
            least, top, bottom = {variable: rate}, numerator, rate
        elif order == 0:
            least[variable] = rate
    return least
