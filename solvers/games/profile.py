"""A strategy profile with its measures: what a run reports as `best`."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from numbers import Rational
from typing import Any, NamedTuple, cast

from gmpy2 import mpq, mpz

from solvers.games.literals import nearest_float

Weights = list[mpz]  # an exact strategy: non-negative integers, in proportion to probabilities


def probabilities(weights: Weights) -> list[mpq]:
    total, zero = sum(weights), mpq()
    return [mpq(weight, total) if weight else zero for weight in weights]


def rounded(weights: Weights) -> list[float]:
    total = int(sum(weights))
    return [int(weight) / total if weight else 0.0 for weight in weights]


def reportable(value: mpq) -> float:
    """The nearest float, or an integer where floats end, since JSON has no infinity."""
    number = nearest_float(value)
    return number if number - number == 0 else int(value)


class ExactProfile:
    """Both strategies as fractions. They can be thousands of digits long, so they are lazy."""

    def __init__(self, x: Weights, y: Weights) -> None:
        self._weights = x, y

    @cached_property
    def x(self) -> list[Fraction]:
        return fractions_of(self._weights[0])

    @cached_property
    def y(self) -> list[Fraction]:
        return fractions_of(self._weights[1])

    def to_dict(self) -> dict[str, list[str]]:
        x, y = ([str(p) for p in probabilities(weights)] for weights in self._weights)
        return {"x": x, "y": y}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ExactProfile) and (self.x, self.y) == (other.x, other.y)

    def __hash__(self) -> int:
        return hash((*self.x, *self.y))

    def __repr__(self) -> str:
        return "ExactProfile(x={x}, y={y})".format(**self.to_dict())


def weights_of(exact: ExactProfile) -> tuple[Weights, Weights]:
    return exact._weights  # noqa: SLF001


@Rational.register
class _Reduced(NamedTuple):
    """`Fraction` trusts a rational to be in lowest terms, and skips Python's slow gcd."""

    numerator: int
    denominator: int


def as_fraction(value: mpq) -> Fraction:
    return Fraction(cast(Rational, _Reduced(int(value.numerator), int(value.denominator))))


def fractions_of(weights: Weights) -> list[Fraction]:
    return [*map(as_fraction, probabilities(weights))]


@dataclass(frozen=True)
class Profile:
    """`epsilon`, `epsilon_ws` and `regret` scale each player's payoffs to [0, 1]; `payoffs` and
    `gains` are in the game's own units. `certified` means `exact` is a proved equilibrium."""

    x: list[float]
    y: list[float]
    payoffs: tuple[float, float]
    epsilon: float
    epsilon_ws: float
    regret: float
    gains: tuple[float, float]
    found_by: str
    certified: bool = False
    exact: ExactProfile | None = field(default=None, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The profile as the service writes it in JSON."""
        return vars(self) | {
            "payoffs": list(self.payoffs),
            "gains": list(self.gains),
            "exact": self.exact and self.exact.to_dict(),
        }


def fraction_text(fraction: Fraction) -> str:
    """Python's own `str` refuses more than 4,300 digits."""
    return str(mpq(fraction))
