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
from anynash_client._views import SIDES, answer_html, decisions, distinct, profile_line, standing

T = TypeVar("T")
_OF_THE_GAME = ("form", "players", "labels", "information_sets")


def _fractions(texts: list[Any]) -> list[Any]:
    return [read_fraction(one) if isinstance(one, str) else _fractions(one) for one in texts]


@dataclass(frozen=True)
class ExactProfile:
    """The strategies as fractions, parsed when first used. Only a matrix game has `x` and `y`."""

    _texts: dict[str, list[Any]]

    @cached_property
    def strategies(self) -> list[Any]:
        return (
            _fractions(self._texts["strategies"])
            if "strategies" in self._texts
            else [self.x, self.y]
        )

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
    payoffs: tuple[float, ...]
    epsilon: float
    epsilon_ws: float
    regret: float
    gains: tuple[float, ...]
    certified: bool
    notes = cast(Sequence[str], ())  # from `verify`; not a field
    subgame_perfect = cast(bool | None, None)  # nor is this, which only a tree has


@dataclass(frozen=True, repr=False)
class Profile(Measures):
    """It unpacks as `x, y`."""

    x: list[float]
    y: list[float]
    found_by: str
    exact: ExactProfile | None
    _labels = cast(dict[str, Any], {})  # its job's; not a field

    @property
    def strategies(self) -> list[Any]:
        return [self.x, self.y]

    @property
    def radius(self) -> float | None:
        return 0.0 if self.certified else None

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
        names = [*(f.name for f in fields(self)), "strategies", "radius"]
        own = {name: getattr(self, name) for name in names}
        return own | {name: list(own[name]) for name in pairs} | {"exact": exact}

    def __repr__(self) -> str:
        return profile_line(self.to_dict())

    def _repr_html_(self) -> str:
        return answer_html(self._labels | {"best": self.to_dict()})


@dataclass(frozen=True, repr=False)
class GeneralProfile(Measures):
    """Of a tree or a game of many players. If `certified`, an equilibrium is proved to lie within
    `radius` of `exact`. `reach` is the chance that play comes to each information set."""

    strategies: list[Any]
    found_by: str
    exact: ExactProfile | None
    radius: float | None
    reach: list[list[float]] | None = None
    subgame_perfect: bool | None = None
    _labels = cast(dict[str, Any], {})  # its job's; not a field

    def __iter__(self) -> Iterator[Any]:
        return iter(self.strategies)

    def by_label(self) -> tuple[dict[Any, Any], ...]:
        """Each player's probabilities by action; in a tree, by information set and then action."""
        named = [
            {
                name: dict(zip(distinct(actions) or count(), mix, strict=False))
                for name, actions, mix in own
            }
            for own in decisions(self._labels, self.strategies, self.reach is not None)
        ]
        return tuple(own[""] if self.reach is None else own for own in named)

    def to_dict(self) -> dict[str, Any]:
        """As the service writes it."""
        absent = ("reach", "subgame_perfect") * (self.reach is None)
        own = {f.name: getattr(self, f.name) for f in fields(self) if f.name not in absent}
        exact = self.exact and self.exact.to_dict()
        return own | {"payoffs": [*self.payoffs], "gains": [*self.gains], "exact": exact}

    def __repr__(self) -> str:
        return f"<Profile with payoffs {list(self.payoffs)}: {standing({'best': self.to_dict()})}>"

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
    shape: tuple[int, ...]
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
    subgame_perfect: bool | None = None
    form: str = "bimatrix"
    players: list[str] | None = None
    labels: list[list[str] | None] | None = None
    information_sets: list[list[dict[str, Any]]] | None = None

    @property
    def finished(self) -> bool:
        return self.stop_reason is not None

    def __post_init__(self) -> None:
        labels = {
            name: getattr(self, name) for name in ("row_labels", "column_labels", *_OF_THE_GAME)
        }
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
            | {name: value for name in _OF_THE_GAME if (value := getattr(self, name)) is not None}
            | vars(self).get("findings", {})  # the first release pickled none
        )

    def __repr__(self) -> str:
        state = self.stop_reason or self.status
        about = "a tree" if self.form == "tree" else "×".join(map(str, self.shape))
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
    "best": lambda document: profile_of(document),
    "results": lambda documents: [one and build(Entry, one) for one in documents],
    "ratings": lambda document: build(Estimates if "played" in document else Ratings, document),
    "correlated": lambda document: build(Correlated, document),
    "stackelberg": lambda document: build(Stackelberg, document),
    "cells": lambda cells: [(*actions, read_fraction(share)) for *actions, share in cells],
    "commitment": lambda shares: [*map(read_fraction, shares)],
    "exact_payoffs": lambda payoffs: tuple(map(read_fraction, payoffs)),
    "components": lambda documents: [build(Component, document) for document in documents],
}


def profile_of(document: dict[str, Any]) -> Any:
    return build(Profile if "x" in document else GeneralProfile, document)


def build(model: type[T], document: dict[str, Any]) -> T:
    values = {f.name: document[f.name] for f in fields(model) if f.name in document}  # type: ignore[arg-type]
    for name in values.keys() & _CONVERTERS.keys():
        if values[name] is not None:
            values[name] = _CONVERTERS[name](values[name])
    if model in (Job, Entry):
        common = {*(f.name for f in fields(_EveryJob)), *_OF_THE_GAME}
        values["findings"] = {name: v for name, v in document.items() if name not in common}
        if values.get("equilibria"):
            values["equilibria"] = [*map(profile_of, values["equilibria"])]
    return model(**values)
