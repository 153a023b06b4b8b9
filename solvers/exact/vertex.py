"""The integer-pivoting twin of the float kernel.

It keeps the same support, tight list and inverse, with every entry multiplied by the basis's
determinant, and breaks ties by the same rule.
"""

from collections.abc import Callable, Sequence
from functools import cache
from operator import mul

from gmpy2 import divexact, mpq, mpz

from solvers.arrays import Floats, Ints
from solvers.bitset import members, write_members
from solvers.interrupt import pulse
from solvers.kernels.vertex import NOWHERE
from solvers.payoffs import clear_denominators
from solvers.profile import Weights

Vector = list[mpz]
_ZERO = mpz()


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
        rates, slack_rates = self._aim(entering)
        leaving = self._ratio_test(rates, slack_rates)
        if leaving != NOWHERE:
            self._move(entering, leaving, rates, slack_rates)
        return leaving

    def _aim(self, entering: int) -> tuple[Vector, Vector]:
        """How fast the support's values and the slacks fall. An entering z comes last."""
        rows = [self._row(i)[0] for i in self.support]
        if entering < self.variables:
            rows.append(self._row(entering)[0])
            on_tight = [rows[-1][j] for j in self.tight]
            rates = [_dot(column, on_tight) for column in zip(*self._inverse, strict=True)]
            rates.append(-self.determinant)
        else:
            rates = self._inverse[self.tight.index(entering - self.variables)]
        return rates, [-_dot(column, rates) for column in zip(*rows, strict=True)]

    def _ratio_test(self, rates: Vector, slack_rates: Vector) -> int:
        basic = [*self.support, *range(self.variables, self.variables + self.constraints)]
        falling = zip(basic, self.values + self.slacks, rates[: len(self.values)] + slack_rates)  # noqa: B905
        ties = _least_ratios([(i, value, rate) for i, value, rate in falling if rate > 0])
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

    def _move(self, entering: int, leaving: int, rates: Vector, slack_rates: Vector) -> None:
        if leaving < self.variables:
            slot = self.support.index(leaving)
            pivot, step = rates[slot], self.values[slot]
        else:
            pivot, step = (
                slack_rates[leaving - self.variables],
                self.slacks[leaving - self.variables],
            )
        # Only `restore` meets a negative pivot; this keeps the determinant positive.
        divisor = self.determinant if pivot > 0 else -self.determinant
        growth = [_ZERO] * (entering < self.variables)

        def eliminate(row: Vector, factor: mpz, along: Vector) -> Vector:
            pulse()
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
        """Pivot from the origin to a saved basis. False if it is singular or infeasible."""
        self._reset()
        saved = members(bits)
        waiting = [i - self.variables for i in saved if i >= self.variables]
        for entering in saved[: len(saved) - len(waiting)]:
            rates, slack_rates = self._aim(entering)
            constraint = next((j for j in waiting if slack_rates[j]), None)
            if constraint is None:
                return False
            waiting.remove(constraint)
            self._move(entering, self.variables + constraint, rates, slack_rates)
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
        pulse()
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
