"""Conditions on the signs of polynomials in positive unknowns. Polynomials are FLINT's
`fmpq_mpoly`, since python-flint 0.9 cannot sort the factors of an `fmpz_mpoly` with long integers.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from solvers.n_player.enumeration.real_roots import Spend, sign

Signs = frozenset[int]
ZERO, POSITIVE, NONZERO = frozenset({0}), frozenset({1}), frozenset({-1, 1})
AT_MOST_ZERO, ANY = frozenset({-1, 0}), frozenset({-1, 0, 1})


class Condition(NamedTuple):
    polynomial: Any
    signs: Signs  # those that it may have
    factors: list[Any]  # irreducible, each once


class Conditions:
    """All of them hold. What they are known to imply is used to shorten each new one."""

    def __init__(self, spend: Spend) -> None:
        self._spend, self._by_name = spend, dict[str, Condition]()
        self.is_impossible = False  # if not, it may yet be

    def __iter__(self) -> Iterator[Condition]:
        return iter(self._by_name.values())

    def changed(self, removed: list[Condition], added: list[tuple[Any, Signs]]) -> "Conditions":
        other, gone = Conditions(self._spend), {*map(id, removed)}
        other._by_name = {name: one for name, one in self._by_name.items() if id(one) not in gone}
        for polynomial, signs in added:
            if not other.is_impossible:
                other._add(polynomial, signs)
        return other

    def _add(self, polynomial: Any, signs: Signs) -> None:
        self._spend(cost_of(polynomial))
        content, powers = polynomial.factor()
        unit, unknown = sign(content), []
        is_even = signs in (ZERO, NONZERO)  # only whether it is zero matters
        for factor, power in powers:
            known = {one**power for one in self._signs_of(factor)}
            if len(known) == 1:
                unit *= known.pop()
            elif 0 in known or not is_even:
                unknown.append((factor, 1 if is_even or power % 2 else 2))
        if not (unit and unknown):
            self.is_impossible |= unit not in signs
            return
        if 0 not in signs:
            for factor, _ in unknown:
                self._restrict(Condition(factor, NONZERO, [factor]))
        if signs != NONZERO:
            product = math.prod(factor**power for factor, power in unknown)
            factors = [factor for factor, _ in unknown]
            self._restrict(Condition(product, frozenset(unit * one for one in signs), factors))

    def _signs_of(self, factor: Any) -> Signs:
        if len(signs := frozenset(map(sign, factor.coeffs()))) == 1:
            return signs
        known = self._by_name.get(name_of(factor))
        return known.signs if known else ANY

    def _restrict(self, condition: Condition) -> None:
        if earlier := self._by_name.get(name := name_of(condition.polynomial)):
            condition = condition._replace(signs=condition.signs & earlier.signs)
        self._by_name[name] = condition
        self.is_impossible |= not condition.signs


def name_of(polynomial: Any) -> str:
    """FLINT's polynomials cannot be hashed."""
    return str(polynomial.repr())


def coefficients(polynomial: Any, unknown: int) -> list[Any]:
    """Of each power of the unknown, from the 0th."""
    found, variable = [], polynomial.context().gen(unknown)
    while polynomial:
        polynomial, rest = divmod(polynomial, variable)
        found.append(rest)
    return found


def words_of(polynomial: Any) -> int:
    """Its size, in machine words."""
    return sum(1 + one.height_bits() // 64 for one in polynomial.coeffs())


def cost_of(polynomial: Any) -> float:
    """Of factoring it."""
    return 100_000 + 10_000 * words_of(polynomial) * (1 + int(polynomial.total_degree()) / 10)
