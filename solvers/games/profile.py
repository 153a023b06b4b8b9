"""A strategy profile with its measures: what a run reports as `best`."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple, cast

from gmpy2 import mpq, mpz

from solvers.games.lazy import lazy
from solvers.games.markup import listing, panel
from solvers.games.names import SIDES, Labels, keyed, name_of, short_text
from solvers.interrupt import pulse

Weights = list[mpz]  # an exact strategy: non-negative integers, in proportion to probabilities
PayoffPair = tuple[mpq, mpq]
_MOST_PRINTED = 8


def probabilities(weights: Weights) -> list[mpq]:
    total, zero = sum(weights), mpq()
    return [mpq(weight, total) if weight else zero for weight in weights]


def rounded(weights: Weights) -> list[float]:
    total = int(sum(weights))
    return [int(weight) / total if weight else 0.0 for weight in weights]


def reportable(value: mpq) -> float:
    return reportable_ratio(value.numerator, value.denominator)


def reportable_ratio(above: mpz, below: mpz) -> float:
    """The nearest float, or an integer where floats end, since JSON has no infinity."""
    try:
        return int(above) / int(below)
    except OverflowError:
        return int(mpq(above, below))


class ExactProfile:
    """Both strategies, and the payoffs, as fractions. They can be thousands of digits long, so they
    are lazy."""

    _payoffs: PayoffPair | Callable[[], PayoffPair] | None = None  # the first release pickled none

    def __init__(
        self, x: Weights, y: Weights, payoffs: PayoffPair | Callable[[], PayoffPair] | None = None
    ) -> None:
        self._weights, self._payoffs = (x, y), payoffs

    @lazy
    def x(self) -> list[Fraction]:
        return fractions_of(self._weights[0])

    @lazy
    def y(self) -> list[Fraction]:
        return fractions_of(self._weights[1])

    @lazy
    def payoffs(self) -> tuple[Fraction, Fraction] | None:
        pair = self._pair()
        return pair and (as_fraction(pair[0]), as_fraction(pair[1]))

    @property
    def strategies(self) -> list[list[Fraction]]:
        return [self.x, self.y]

    def _pair(self) -> PayoffPair | None:
        return self._payoffs() if callable(self._payoffs) else self._payoffs

    def to_dict(self) -> dict[str, list[str]]:
        x, y = ([str(p) for p in probabilities(weights)] for weights in self._weights)
        pair = self._pair()
        return {"x": x, "y": y, "payoffs": [*map(str, pair)]} if pair else {"x": x, "y": y}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ExactProfile) and (self.x, self.y) == (other.x, other.y)

    def __hash__(self) -> int:
        return hash((*self.x, *self.y))

    def __repr__(self) -> str:
        return "ExactProfile(x={x}, y={y})".format(**self.to_dict())


def weights_of(exact: ExactProfile) -> tuple[Weights, Weights]:
    return exact._weights  # noqa: SLF001


def payoffs_of(exact: ExactProfile) -> PayoffPair:
    pair = exact._pair()  # noqa: SLF001
    assert pair
    return pair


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
        pulse()
        fractions.append(as_fraction(mpq(weight, total)))
    return fractions


@dataclass(frozen=True, repr=False)
class Profile:
    """`epsilon`, `epsilon_ws` and `regret` scale each player's payoffs to [0, 1]; `payoffs` and
    `gains` are in the game's own units. `certified` means `exact` is a proved equilibrium.

    It unpacks as `x, y`.
    """

    x: list[float]
    y: list[float]
    payoffs: tuple[float, float]
    epsilon: float
    epsilon_ws: float
    regret: float
    gains: tuple[float, float]
    found_by: str
    certified: bool = False
    exact: ExactProfile | None = None
    _labels = cast(tuple[Labels, Labels], (None, None))  # not a field, and not in the JSON
    notes = cast(Sequence[str], ())  # nor is this, which only `verify` fills

    @property
    def strategies(self) -> list[Any]:
        """`x` and `y`, under the name that every form of game has for them."""
        return [self.x, self.y]

    @property
    def radius(self) -> float | None:
        """0 if `certified`: two players always have an equilibrium in fractions."""
        return 0.0 if self.certified else None

    def __iter__(self) -> Iterator[list[float]]:
        return iter((self.x, self.y))

    def by_label(self) -> tuple[dict[Any, float], dict[Any, float]]:
        """Each player's probabilities by label, or by position if the game has no labels."""
        x, y = map(keyed, self._labels, self)
        return x, y

    def to_frame(self) -> Any:
        """The probabilities as a pandas DataFrame, indexed by player and action."""
        import pandas

        sides = zip(SIDES, self.by_label(), strict=True)
        rows = [(side, *item) for side, mix in sides for item in mix.items()]
        columns = ["player", "action", "probability"]
        return pandas.DataFrame(rows, columns=columns).set_index(columns[:2])

    def to_dict(self) -> dict[str, Any]:
        """The profile as the service writes it in JSON."""
        document = vars(self) | {
            "payoffs": list(self.payoffs),
            "gains": list(self.gains),
            "exact": self.exact and self.exact.to_dict(),
            "strategies": [self.x, self.y],
            "radius": 0.0 if self.certified else None,
        }
        document.pop("_labels", None)
        document.pop("notes", None)
        return document

    def __repr__(self) -> str:
        x, y = (
            f"[{', '.join(texts_of(self, side, range(len(mix))))}]"
            if len(mix) <= _MOST_PRINTED
            else f"<{len(mix) - mix.count(0)} of {len(mix)} played>"
            for side, mix in enumerate(self)
        )
        standing = "certified=True" if self.certified else f"epsilon={self.epsilon:.3g}"
        return f"Profile(x={x}, y={y}, payoffs=({', '.join(payoff_texts(self))}), {standing})"

    def _repr_html_(self) -> str:
        standing = "Proved exactly" if self.certified else f"ε = {self.epsilon:.3g}, not proved"
        return panel(standing, strategy_tables(self))


def label_profile(profile: Profile, rows: Labels, columns: Labels) -> Profile:
    if rows or columns:
        vars(profile)["_labels"] = rows, columns
    return profile


def texts_of(profile: Profile, side: int, actions: Iterable[int]) -> list[str]:
    """Probabilities, as fractions where those are short."""
    if not profile.exact:
        return [short_text([*profile][side][action]) for action in actions]
    weights = weights_of(profile.exact)[side]
    return [short_text(mpq(weights[action], sum(weights))) for action in actions]


def payoff_texts(profile: Profile) -> list[str]:
    return [*map(short_text, (profile.exact and profile.exact.payoffs) or profile.payoffs)]


def strategy_tables(profile: Profile) -> Iterator[str]:
    for at, (side, mix, payoff) in enumerate(
        zip(SIDES, profile, payoff_texts(profile), strict=True)
    ):
        labels = profile._labels[at]  # noqa: SLF001
        played = sorted((i for i, p in enumerate(mix) if p), key=mix.__getitem__, reverse=True)
        rows = ((name_of(labels, side, i), *texts_of(profile, at, [i])) for i in played)
        yield listing(f"{side.capitalize()} player, payoff {payoff}", rows, len(played), side)
