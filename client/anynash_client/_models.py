"""What the service answers. A field that a later service adds does no harm."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, fields
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from itertools import count
from typing import Any, ClassVar, TypeVar, cast

from anynash_client._numbers import read_fraction
from anynash_client._views import SIDES, answer_html, distinct, profile_line, standing

T = TypeVar("T")


@dataclass(frozen=True)
class ExactProfile:
    """Both strategies as fractions, parsed when first used."""

    _texts: dict[str, list[str]]

    @cached_property
    def x(self) -> list[Fraction]:
        return [read_fraction(text) for text in self._texts["x"]]

    @cached_property
    def y(self) -> list[Fraction]:
        return [read_fraction(text) for text in self._texts["y"]]

    @cached_property
    def payoffs(self) -> tuple[Fraction, ...] | None:
        """None for a job of the first release."""
        return tuple(map(read_fraction, self._texts.get("payoffs", ()))) or None

    def to_dict(self) -> dict[str, list[str]]:
        return deepcopy(self._texts)


@dataclass(frozen=True)
class Measures:
    payoffs: tuple[float, float]
    epsilon: float
    epsilon_ws: float
    regret: float
    gains: tuple[float, float]
    certified: bool
    notes = cast(Sequence[str], ())  # from `verify`; not a field


@dataclass(frozen=True, repr=False)
class Profile(Measures):
    """It unpacks as `x, y`."""

    x: list[float]
    y: list[float]
    found_by: str
    exact: ExactProfile | None
    _labels = cast(dict[str, Any], {})  # its job's; not a field

    def __iter__(self) -> Iterator[list[float]]:
        yield from (self.x, self.y)

    def by_label(self) -> tuple[dict[Any, float], ...]:
        """Each player's probabilities by label, or by position if the game has no labels."""
        keys = (distinct(self._labels.get(f"{side}_labels")) or count() for side in SIDES)
        return tuple(dict(zip(*pair, strict=False)) for pair in zip(keys, self, strict=True))

    def to_frame(self) -> Any:
        """The probabilities as a pandas DataFrame, indexed by player and action."""
        import pandas

        mixes = dict(zip(SIDES, map(pandas.Series, self.by_label()), strict=True))
        return pandas.concat(mixes, names=["player", "action"]).to_frame("probability")

    def to_dict(self) -> dict[str, Any]:
        """As the service writes it."""
        exact, pairs = self.exact and self.exact.to_dict(), ("payoffs", "gains", "x", "y")
        own = {f.name: getattr(self, f.name) for f in fields(self)}
        return own | {name: list(own[name]) for name in pairs} | {"exact": exact}

    def __repr__(self) -> str:
        return profile_line(self.to_dict())

    def _repr_html_(self) -> str:
        return answer_html(self._labels | {"best": self.to_dict()})


@dataclass(frozen=True)
class Progress:
    """One improvement of a job's best profile."""

    elapsed_s: float
    steps: int
    epsilon: float
    epsilon_ws: float
    regret: float
    found_by: str
    certified: bool


@dataclass(frozen=True)
class Component:
    """Positions in a job's `equilibria`. With more than one, it holds infinitely many."""

    equilibria: list[int]
    nash_subsets: list[list[int]] | None


@dataclass(frozen=True)
class Ratings:
    """Each action's payoff against the other player's strategy."""

    row: list[float]
    column: list[float]
    # Only the algorithm `ratings` gives these, for each row. The last two need counts.
    played: ClassVar[list[float] | None] = None
    chance_played: ClassVar[list[float] | None] = None
    intervals: ClassVar[list[list[float]] | None] = None


@dataclass(frozen=True)
class Estimates(Ratings):
    played: list[float]  # type: ignore[misc]
    chance_played: list[float] | None  # type: ignore[misc]
    intervals: list[list[float]] | None  # type: ignore[misc]


@dataclass(frozen=True)
class Correlated:
    cells: list[tuple[int, int, Fraction]] = field(repr=False)  # Python prints no long integer
    payoffs: tuple[float, float]
    certified: bool
    optimal: bool
    exact_payoffs: tuple[Fraction, Fraction] = field(repr=False)
    probabilities: list[float] | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class Stackelberg:
    leader: str
    commitment: list[Fraction] = field(repr=False)  # Python prints no long integer
    response: int
    payoffs: tuple[float, float]
    certified: bool
    optimal: bool
    exact_payoffs: tuple[Fraction, Fraction] = field(repr=False)
    probabilities: list[float] | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class _EveryJob:
    id: str
    status: str
    stop_reason: str | None
    algorithm: str
    shape: tuple[int, int]
    row_labels: list[str] | None
    column_labels: list[str] | None
    assumed_zero_sum: bool
    notes: list[str]
    created_at: datetime
    elapsed_s: float
    steps: int
    error: str | None
    best: Profile | None


@dataclass(frozen=True, repr=False)
class Job(_EveryJob):
    """`findings` has whatever the algorithm added, as JSON, even if it is newer than this client.
    The other fields here are the findings that this client knows, typed."""

    optimal: bool | None = None
    equilibria: list[Profile] | None = None
    components: list[Component] | None = None
    complete: bool | None = None
    findings: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)
    ratings: Ratings | None = None
    correlated: Correlated | None = None
    stackelberg: Stackelberg | None = None

    @property
    def finished(self) -> bool:
        return self.stop_reason is not None

    def __post_init__(self) -> None:
        labels = {"row_labels": self.row_labels, "column_labels": self.column_labels}
        for profile in filter(None, [self.best, *(self.equilibria or ())]):
            vars(profile)["_labels"] = labels

    def to_dict(self) -> dict[str, Any]:
        """As the service writes it."""
        return deepcopy(self._document())

    def _document(self) -> dict[str, Any]:
        return (
            {f.name: getattr(self, f.name) for f in fields(_EveryJob)}
            | {"shape": list(self.shape), "best": self.best and self.best.to_dict()}
            | {"created_at": self.created_at.isoformat().replace("+00:00", "Z")}
            | vars(self).get("findings", {})  # the first release pickled none
        )

    def __repr__(self) -> str:
        state = self.stop_reason or self.status
        about = "{}×{}".format(*self.shape)
        return f"<Job {self.id}: {self.algorithm}, {about}, {state}; {standing(self._document())}>"

    def _repr_html_(self) -> str:
        return answer_html(self._document())


@dataclass(frozen=True)
class Entry:
    """One game's answer in a batch. A bad game has an `error`, and no `best`."""

    stop_reason: str
    best: Profile | None
    error: str | None
    findings: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)


@dataclass(frozen=True)
class Batch:
    """`results` is in the order posted, with None for a game that has not ended."""

    id: str
    status: str
    stop_reason: str | None
    total: int
    finished: int
    results: list[Entry | None] = field(repr=False)
    notes: list[str]
    elapsed_s: float
    error: str | None


_CONVERTERS: dict[str, Any] = {
    "payoffs": tuple,
    "gains": tuple,
    "shape": tuple,
    "created_at": datetime.fromisoformat,
    "exact": ExactProfile,
    "best": lambda document: build(Profile, document),
    "results": lambda documents: [one and build(Entry, one) for one in documents],
    "ratings": lambda document: build(Estimates if "played" in document else Ratings, document),
    "correlated": lambda document: build(Correlated, document),
    "stackelberg": lambda document: build(Stackelberg, document),
    "cells": lambda cells: [(row, column, read_fraction(share)) for row, column, share in cells],
    "commitment": lambda shares: [*map(read_fraction, shares)],
    "exact_payoffs": lambda payoffs: tuple(map(read_fraction, payoffs)),
    "components": lambda documents: [build(Component, document) for document in documents],
}


def build(model: type[T], document: dict[str, Any]) -> T:
    values = {f.name: document[f.name] for f in fields(model) if f.name in document}  # type: ignore[arg-type]
    for name in values.keys() & _CONVERTERS.keys():
        if values[name] is not None:
            values[name] = _CONVERTERS[name](values[name])
    if model in (Job, Entry):
        common = {f.name for f in fields(_EveryJob)}
        values["findings"] = {name: v for name, v in document.items() if name not in common}
        if values.get("equilibria"):
            values["equilibria"] = [build(Profile, listed) for listed in values["equilibria"]]
    return model(**values)
