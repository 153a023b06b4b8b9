"""A point in every open cell that some polynomials cut the positive orthant into (McCallum, 1993).

Where no leading coefficient, discriminant or resultant is zero, the roots in one unknown move
continuously with the others, and never meet. So it is enough to project the unknowns away one at a
time, and then to choose them back between the roots. Every number chosen is rational.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from flint import fmpq, fmpq_poly

from solvers.n_player.enumeration.conditions import (
    Condition,
    coefficients,
    cost_of,
    name_of,
    words_of,
)
from solvers.n_player.enumeration.real_roots import Spend, between, positive_roots, sign

Values = dict[int, Any]  # of some unknowns


def generic_points(
    conditions: Sequence[Condition], unknowns: Sequence[int], spend: Spend
) -> Iterator[Values]:
    """Values for all the unknowns but the last. If the conditions can be met at each point of some
    open set of those, they can at one of these. And if they can there, they can all about it."""
    levels = [[factor for one in conditions for factor in one.factors]]
    for unknown in reversed(unknowns[1:]):
        levels.insert(0, _projected(levels[0], unknown, spend))

    def lifted(values: Values) -> Iterator[Values]:
        if len(values) == len(unknowns) - 1:
            yield values
            return
        unknown, later = unknowns[len(values)], unknowns[len(values) + 1 :]
        lines = [on_line(one, values, spend) for one in levels[len(values)]]
        decided = [
            (on_line(one.polynomial, values, spend), one.signs)
            for one in conditions
            if one.polynomial.degrees()[unknown]
            and not any(one.polynomial.degrees()[at] for at in later)
        ]
        for value in between(positive_roots(lines, spend)):
            if all(sign(line(value)) in signs for line, signs in decided):
                yield from lifted(values | {unknown: value})

    return lifted({})


def _projected(factors: list[Any], unknown: int, spend: Spend) -> list[Any]:
    distinct = {name_of(one): one for one in factors}.values()
    moving = [one for one in distinct if one.degrees()[unknown]]
    found = [one for one in distinct if not one.degrees()[unknown]]
    for one in moving:
        lowest, *_, highest = coefficients(one, unknown)
        found += lowest, highest  # a root passes through zero, or through infinity
        if one.degrees()[unknown] > 1:
            found.append(_resultant(one, one.derivative(unknown), unknown, spend))
    found += (_resultant(*pair, unknown, spend) for pair in combinations(moving, 2))
    projected: list[Any] = []
    for polynomial in found:
        spend(cost_of(polynomial))
        projected += (one for one, _ in polynomial.factor()[1] if min(one.coeffs()) < 0)
    return projected


def _resultant(one: Any, other: Any, unknown: int, spend: Spend) -> Any:
    """FLINT cannot be interrupted, so it is paid for first, by the size that it may have."""
    degrees = one.degrees()[unknown], other.degrees()[unknown]
    terms = 1
    for at, (mine, theirs) in enumerate(zip(one.degrees(), other.degrees(), strict=True)):
        terms *= 1 if at == unknown else int(1 + mine * degrees[1] + theirs * degrees[0])
    products = words_of(one) ** int(degrees[1]) * words_of(other) ** int(degrees[0])
    width = words_of(one) // len(one) + words_of(other) // len(other)
    spend(20_000 + 20 * min(products, terms * width * int(sum(degrees))) ** 1.5)
    return one.resultant(other, unknown)


def on_line(polynomial: Any, values: Values, spend: Spend) -> Any:
    """With a value for all its unknowns but one, as a polynomial in that one."""
    spend(10_000 + 2000 * len(polynomial) * (1 + len(values)))
    found = [fmpq()] * (1 + max(polynomial.degrees()))
    for powers, coefficient in polynomial.terms():
        for unknown, value in values.items():
            coefficient *= value ** int(powers[unknown])
        found[sum(powers) - sum(powers[unknown] for unknown in values)] += coefficient
    return fmpq_poly(found)
