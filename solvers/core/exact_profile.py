"""A profile in fractions."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from solvers.core.layout import UNNAMED, Layout
from solvers.core.lazy import lazy
from solvers.core.rationals import Weights, as_fraction, fractions_of, probabilities

ExactPayoffs = Sequence[mpq] | Callable[[], Sequence[mpq]]
Terms = tuple[list[mpq], list[int]]  # each move's coefficient and order, flat


class ExactProfile:
    """The strategies and the payoffs of a `Profile`, as fractions.

    `strategies` is shaped as the profile's. A two-player matrix game has them as `x` and `y` too.
    Fractions can be thousands of digits long, so each list is made when it is first read.
    """

    # A matrix game's proof gives integer weights, and any other form's gives `_flat` probabilities.
    _weights: tuple[Weights, Weights] | None = None
    _flat: Sequence[mpq]
    _layout: Layout = UNNAMED
    _trembles: Terms | None = None
    _payoffs: ExactPayoffs | None = None  # the first release pickled none

    def __init__(self, x: Weights, y: Weights, payoffs: ExactPayoffs | None = None) -> None:
        self._weights, self._payoffs = (x, y), payoffs

    @lazy
    def strategies(self) -> list[Any]:
        """Each player's probabilities; in a tree, a list of them for each information set."""
        if self._weights:
            return [self.x, self.y]
        return self._layout.nested([*map(as_fraction, self._flat)])

    @lazy
    def x(self) -> list[Fraction]:
        """The row player's probabilities."""
        return fractions_of(weights_of(self)[0])

    @lazy
    def y(self) -> list[Fraction]:
        """The column player's probabilities."""
        return fractions_of(weights_of(self)[1])

    @lazy
    def payoffs(self) -> tuple[Fraction, ...] | None:
        """Each player's, in the game's units."""
        return tuple(map(as_fraction, payoffs_of(self))) or None

    @lazy
    def trembles(self) -> list[Any] | None:
        """The evidence that a profile is `sequential`, shaped like `strategies`. Each action has a
        pair (c, k): it is taken with chance c·εᵏ, to first order."""
        return self._nested_trembles(lambda c, k: (as_fraction(c), k))

    def _nested_trembles(self, pair: Callable[[mpq, int], Any]) -> list[Any] | None:
        return self._layout.nested([*map(pair, *self._trembles)]) if self._trembles else None

    def to_dict(self) -> dict[str, Any]:
        """As the service writes it, with each fraction as text."""
        payoffs: dict[str, Any] = (
            {"payoffs": [*map(str, payoffs_of(self))]} if self._payoffs else {}
        )
        if self._layout.has_trembles:
            payoffs["trembles"] = self._nested_trembles(lambda c, k: [str(c), k])
        if not self._weights:
            return {"strategies": self._layout.nested([*map(str, self._flat)])} | payoffs
        x, y = ([*map(str, probabilities(weights))] for weights in self._weights)
        return {"x": x, "y": y} | payoffs

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ExactProfile) and self.strategies == other.strategies

    def __hash__(self) -> int:
        return hash((*self.x, *self.y) if self._weights else tuple(self._flat))

    def __repr__(self) -> str:
        texts = self.to_dict()
        shown = (f"{name}={texts[name]}" for name in ("x", "y", "strategies") if name in texts)
        return f"ExactProfile({', '.join(shown)})"


def exact_from_flat(
    layout: Layout, flat: Sequence[mpq], payoffs: Sequence[mpq], trembles: Terms | None = None
) -> ExactProfile:
    exact = object.__new__(ExactProfile)
    vars(exact).update(_layout=layout, _flat=flat, _payoffs=payoffs, _trembles=trembles)
    return exact


def weights_of(exact: ExactProfile) -> tuple[Weights, Weights]:
    if not (weights := exact._weights):  # noqa: SLF001
        raise AttributeError("only a two-player matrix game has x and y; use strategies")
    return weights


def flat_of(exact: ExactProfile) -> Sequence[mpq]:
    return exact._flat  # noqa: SLF001


def trembles_of(exact: ExactProfile) -> Terms | None:
    return exact._trembles  # noqa: SLF001


def payoffs_of(exact: ExactProfile) -> Sequence[mpq]:
    payoffs = exact._payoffs  # noqa: SLF001
    return payoffs() if callable(payoffs) else payoffs or ()
