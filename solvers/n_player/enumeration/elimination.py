"""Solving multilinear equations and inequalities exactly, however degenerate they are.

The unknowns are the ratios of a simplex's coordinates to its first, so they are positive and
otherwise free. The conditions are split into cases that share no solution and lose none (after
Seidenberg, 1956, and Thomas, 1937), until a case has one unknown left or at most one equation. The
work can grow very fast with the unknowns, so it is paid for in advance through `spend`.
"""

import contextlib
from collections.abc import Generator, Iterator
from itertools import accumulate, combinations, pairwise
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq, fmpq_mpoly_ctx
from gmpy2 import mpq

from solvers.n_player.enumeration.conditions import (
    AT_MOST_ZERO,
    NONZERO,
    POSITIVE,
    ZERO,
    Condition,
    Conditions,
    Signs,
    coefficients,
    words_of,
)
from solvers.n_player.enumeration.projection import Values, generic_points, on_line
from solvers.n_player.enumeration.real_roots import (
    Root,
    Spend,
    between,
    positive_roots,
    rational,
    sign,
)
from solvers.n_player.enumeration.subdivision import Forms

_BITS = 200  # that are right, of each irrational coordinate
_GUESSES = 12


class Solution(NamedTuple):
    coordinates: list[mpq]  # of every simplex, end to end; only near, unless `is_rational`
    is_rational: bool
    is_on_continuum: bool  # which proves that there are infinitely many


class _Substitution(NamedTuple):
    unknown: int
    numerator: Any
    denominator: Any


class _Case(NamedTuple):
    conditions: Conditions
    unknowns: list[int]  # those that are left
    substitutions: tuple[_Substitution, ...] = ()

    def given(self, removed: list[Condition], *added: tuple[Any, Signs]) -> "_Case":
        return self._replace(conditions=self.conditions.changed(removed, [*added]))


def solutions(forms: Forms, spend: Spend) -> Iterator[Solution | None]:
    """If none is on a continuum, these are all that there are, each once. None marks a moment at
    which a turn may end."""
    return _Elimination(forms, spend).solutions()


class _Elimination:
    def __init__(self, forms: Forms, spend: Spend) -> None:
        self._forms, self._spend = forms, spend
        self._starts = [0, *accumulate(size - 1 for size in forms.sizes)]
        self._ring = fmpq_mpoly_ctx.get(("t", self._starts[-1]), "lex")

    def solutions(self) -> Iterator[Solution | None]:
        given = [(self._polynomial(form), ZERO) for form in self._forms.equations]
        given += ((self._polynomial(form), AT_MOST_ZERO) for form in self._forms.inequalities)
        waiting = [_Case(Conditions(self._spend).changed([], given), [*range(self._starts[-1])])]
        while waiting:
            self._spend(100_000)
            if not (case := waiting.pop()).conditions.is_impossible:
                waiting += reversed((yield from self._split(case)))
            yield None

    def _polynomial(self, form: np.ndarray) -> Any:
        """A positive multiple of the form."""
        self._spend(5000 * form.size)
        terms = {}
        for vertex, value in np.ndenumerate(form):
            powers = [0] * self._starts[-1]
            for start, corner in zip(self._starts, vertex, strict=False):
                if corner:
                    powers[start + corner - 1] = 1
            terms[tuple(powers)] = value
        return self._ring.from_dict(terms)

    def _split(self, case: _Case) -> Generator[Solution, None, list[_Case]]:
        """Yield some of the case's solutions, and return cases that hold the rest."""
        if len(case.unknowns) == 1:
            yield from self._on_line(case, {})
            return []
        equations = [one for one in case.conditions if one.signs == ZERO]
        for one in equations:
            if one.factors != [one.polynomial]:
                return _first_zero(case.given([one]), one.factors)
        alone = [own for one in equations if len(own := _unknowns_in(one.polynomial)) == 1]
        if any(one == other for one, other in combinations(alone, 2)):
            return []  # irreducible polynomials in one unknown share no root
        if linear := self._by_linear_equation(case, equations):
            return linear
        if equations[1:]:
            return self._by_division(case, equations)
        return (yield from self._by_projection(case, equations))

    def _by_linear_equation(self, case: _Case, equations: list[Condition]) -> list[_Case]:
        """If a·t + b = 0, then t = -b/a, or else a and b are both zero."""
        choices = [
            (one, unknown, *coefficients(one.polynomial, unknown))
            for one in equations
            for unknown, degree in enumerate(one.polynomial.degrees())
            if degree == 1
        ]
        if not choices:
            return []
        equation, unknown, b, a = min(
            choices, key=lambda one: (one[0].polynomial.total_degree(), len(one[3]), len(one[2]))
        )
        solved = self._substituted(case.given([equation]), _Substitution(unknown, -b, a))
        left = [at for at in case.unknowns if at != unknown]
        return [solved._replace(unknowns=left), case.given([equation], (a, ZERO), (b, ZERO))]

    def _by_division(self, case: _Case, equations: list[Condition]) -> list[_Case]:
        """A step of Euclid's algorithm, on two equations whose last unknown is the same. If no two
        have, a change of unknowns gives them one."""
        equations.sort(key=lambda one: _leading(one.polynomial))
        for divisor, other in pairwise(equations):
            (unknown, degree), (its_own, higher) = (
                _leading(e.polynomial) for e in (divisor, other)
            )
            if unknown == its_own:
                t, g, f = self._ring.gen(unknown), divisor.polynomial, other.polynomial
                lead, its_lead = coefficients(g, unknown)[-1], coefficients(f, unknown)[-1]
                lower = self._times(lead, f) - self._times(its_lead * t ** (higher - degree), g)
                return [
                    case.given([other], (lead, NONZERO), (lower, ZERO)),
                    case.given([divisor], (lead, ZERO), (g - lead * t**degree, ZERO)),
                ]
        first, second = (_leading(one.polynomial)[0] for one in equations[:2])
        slope = 1 + len(case.substitutions)  # another each time, since a few are unlucky
        sheared = self._ring.gen(first) - slope * self._ring.gen(second)
        return [self._substituted(case, _Substitution(first, sheared, self._ring.constant(1)))]

    def _by_projection(
        self, case: _Case, equations: list[Condition]
    ) -> Generator[Solution, None, list[_Case]]:
        """With several unknowns and at most one equation, a solution lies on a continuum, unless
        the equation has a double root there, or an inequality that it does not divide is tight."""
        tight = [
            one.polynomial
            for one in case.conditions
            if 0 in one.signs and not any(each.polynomial in one.factors for each in equations)
        ]
        if equations:
            last = _leading(equations[0].polynomial)[0]
            case = case._replace(unknowns=sorted(case.unknowns, key=lambda at: at == last))
            tight.append(equations[0].polynomial.derivative(last))
        elif guess := self._lucky_guess(case):
            yield guess
            return []
        for values in generic_points([*case.conditions], case.unknowns, self._spend):
            for solution in self._on_line(case, values):
                yield solution._replace(is_on_continuum=True)
                return []
        return _first_zero(case, tight)

    def _lucky_guess(self, case: _Case) -> Solution | None:
        """A point at which every inequality is strict. It is far cheaper than projecting."""
        shape, at_ones = (_GUESSES, self._starts[-1]), np.ones(self._starts[-1], int)
        for exponents in at_ones - 1, *np.random.default_rng(0).integers(-3, 4, shape):
            values = {at: fmpq(2) ** int(exponents[at]) for at in case.unknowns}
            signs = ((self._value(one.polynomial, values), one.signs) for one in case.conditions)
            if all(value and sign(value) in allowed for value, allowed in signs):
                return Solution(self._coordinates(case, values), True, True)
        return None

    def _on_line(self, case: _Case, values: Values) -> Iterator[Solution]:
        """The solutions at which all the unknowns but the last have these values. Of an interval of
        them it gives one."""
        lines = [
            (on_line(one.polynomial, values, self._spend), one.signs) for one in case.conditions
        ]
        if equations := [line for line, signs in lines if signs == ZERO]:
            points = [(root, False) for root in positive_roots(equations[:1], self._spend)]
        else:
            roots = positive_roots((line for line, _ in lines), self._spend)
            points = [(rational(value, self._spend), True) for value in between(roots)]
            points += ((root, False) for root in roots)
        for root, is_on_continuum in points:
            if all(root.sign_of(line) in signs for line, signs in lines):
                yield Solution(self._near(case, values, root), root.is_rational, is_on_continuum)

    def _near(self, case: _Case, values: Values, root: Root) -> list[mpq]:
        """The coordinates at this root, once both ends of its interval give nearly the same."""
        while True:
            with contextlib.suppress(ZeroDivisionError):  # an end may be a pole, though no root is
                low, high = (
                    self._coordinates(case, values | {case.unknowns[-1]: end})
                    for end in (root.low, root.high)
                )
                if all(abs(a - b) * 2**_BITS < a for a, b in zip(low, high, strict=True)):
                    return low
            for _ in range(_BITS + 30):
                root.narrow()

    def _substituted(self, case: _Case, substitution: _Substitution) -> _Case:
        unknown, numerator, denominator = substitution
        changed = [one for one in case.conditions if one.polynomial.degrees()[unknown]]
        added = [(self._times(numerator, denominator), POSITIVE)]
        for one in sorted(changed, key=lambda one: one.signs != ZERO):  # equations fail soonest
            *lower, total = coefficients(one.polynomial, unknown)
            power = self._ring.constant(1)
            for coefficient in reversed(lower):
                power = self._times(power, denominator)
                total = self._times(total, numerator) + self._times(coefficient, power)
            # That is the value times a power of the denominator. An even power keeps its sign.
            if len(lower) % 2 and one.signs not in (ZERO, NONZERO):
                total = self._times(total, denominator)
            added.append((total, one.signs))
        substitutions = *case.substitutions, substitution
        return case.given(changed, *added)._replace(substitutions=substitutions)

    def _times(self, one: Any, other: Any) -> Any:
        self._spend(10_000 + 10 * words_of(one) * words_of(other))
        return one * other

    def _value(self, polynomial: Any, values: Values) -> Any:
        return on_line(polynomial, values, self._spend)[0]

    def _coordinates(self, case: _Case, values: Values) -> list[mpq]:
        for unknown, numerator, denominator in reversed(case.substitutions):
            value = self._value(numerator, values) / self._value(denominator, values)
            values = values | {unknown: value}
        coordinates: list[mpq] = []
        for start, stop in pairwise(self._starts):
            own = (values[at] for at in range(start, stop))
            ratios = [mpq(1), *(mpq(int(one.p), int(one.q)) for one in own)]
            coordinates += (ratio / sum(ratios) for ratio in ratios)
        return coordinates


def _first_zero(case: _Case, polynomials: list[Any]) -> list[_Case]:
    """A case for each of these to be the first that is zero."""
    return [
        case.given([], *((earlier, NONZERO) for earlier in polynomials[:at]), (polynomial, ZERO))
        for at, polynomial in enumerate(polynomials)
    ]


def _unknowns_in(polynomial: Any) -> list[int]:
    return [unknown for unknown, degree in enumerate(polynomial.degrees()) if degree]


def _leading(polynomial: Any) -> tuple[int, int]:
    """Its last unknown, and its degree in that."""
    unknown = _unknowns_in(polynomial)[-1]
    return unknown, int(polynomial.degrees()[unknown])
