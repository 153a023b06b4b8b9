"""Exact strategies and payoffs, as floats and as Python's fractions."""

import math
from fractions import Fraction
from numbers import Rational
from typing import NamedTuple, cast

from gmpy2 import mpq, mpz

from solvers.core.literals import nearest_float
from solvers.interrupt import check_cancelled

Weights = list[mpz]  # an exact strategy: non-negative integers, in proportion to probabilities


def probabilities(weights: Weights) -> list[mpq]:
    total, zero = sum(weights), mpq()
    return [mpq(weight, total) if weight else zero for weight in weights]


def rounded(weights: Weights) -> list[float]:
    total = int(sum(weights))
    return [int(weight) / total if weight else 0.0 for weight in weights]


def reportable(value: mpq) -> float:
    return reportable_ratio(value.numerator, value.denominator)


def reportable_ratio(above: mpz, below: mpz) -> float:
    """The nearest float, or an integer past the range of floats, since JSON has no infinity."""
    try:
        return int(above) / int(below)
    except OverflowError:
        return int(mpq(above, below))


@Rational.register
class _Reduced(NamedTuple):
    """`Fraction` trusts a rational to be in lowest terms, and skips Python's slow gcd."""

    numerator: int
    denominator: int


def as_fraction(value: mpq) -> Fraction:
    return Fraction(cast(Rational, _Reduced(int(value.numerator), int(value.denominator))))


def rounded_and_exact(
    row: mpq, column: mpq
) -> tuple[tuple[float, float], tuple[Fraction, Fraction]]:
    return (reportable(row), reportable(column)), (as_fraction(row), as_fraction(column))


def fractions_of(weights: Weights) -> list[Fraction]:
    total, fractions = sum(weights), []
    for weight in weights:
        check_cancelled()
        fractions.append(as_fraction(mpq(weight, total)))
    return fractions


def nonzero_float(value: mpq) -> float:
    """Only an exact zero may be reported as zero."""
    return max(nearest_float(value), math.ulp(0.0)) if value else 0.0
