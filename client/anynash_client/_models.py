"""What the service answers. A field that a later service adds does no harm."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import KW_ONLY, dataclass, field, fields
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, TypeVar, cast

from anynash_client._numbers import read_fraction
from anynash_client._view import by_label, claim_of, frame_of, html_of, profile_line, view_of
from anynash_client._view.pairs import with_optional_pair

T = TypeVar("T")
_ABSENT: Any = None
_OF_THE_QUESTION = ("form", "players", "labels", "information_sets", "minimize", "covers")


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


@with_optional_pair
@dataclass(frozen=True, repr=False)
class Profile(Measures):
    """A strategy for each player, with its measures. It unpacks as those strategies.

    Only a two-player matrix game has `x` and `y`, and only a tree has `reach`, the chance that play
    comes to each information set. If `certified`, an equilibrium is proved to lie within `radius`
    of `exact`.
    """

    x: list[float] = field(default=_ABSENT, compare=False)
    y: list[float] = field(default=_ABSENT, compare=False)
    found_by: str = ""
    exact: ExactProfile | None = None
    _: KW_ONLY
    strategies: list[Any] = _ABSENT
    radius: float | None = None
    reach: list[list[float]] | None = None
    subgame_perfect: bool | None = None
    _labels = cast(dict[str, Any], {})  # its job's names; not a field

    def __post_init__(self) -> None:
        if (x := vars(self).pop("x", None), y := vars(self).pop("y", None)) != (None, None):
            vars(self).update(x=x, y=y, strategies=[x, y], radius=0.0 if self.certified else None)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()  # a pickle may hold only `x` and `y`

    def __iter__(self) -> Iterator[Any]:
        return iter(self.strategies)

    def by_label(self) -> tuple[dict[Any, Any], ...]:
        """Each player's probabilities by label, or by position if the game has no labels. In a
        tree they are by information set, and then by action."""
        return by_label(self._game(), self.strategies)

    def to_frame(self) -> Any:
        """The probabilities as a pandas DataFrame, indexed by player and action."""
        return frame_of(self._game(), self.strategies)

    def to_dict(self) -> dict[str, Any]:
        """As the service writes it."""
        own = {f.name: getattr(self, f.name) for f in fields(self)}
        own = {k: v for k, v in own.items() if v is not None or k in ("exact", "radius")}
        exact = self.exact and self.exact.to_dict()
        return own | {"payoffs": [*self.payoffs], "gains": [*self.gains], "exact": exact}

    def _game(self) -> dict[str, Any]:
        form = "bimatrix" if "x" in vars(self) else "n-player" if self.reach is None else "tree"
        return self._labels | {"form": form}

    def __repr__(self) -> str:
        return profile_line(self._game(), self.to_dict())

    def _repr_html_(self) -> str:
        return html_of(view_of(self._game() | {"best": self.to_dict()}))


GeneralProfile = Profile  # the name under which those of trees and of many players were pickled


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
    minimize: bool | None = None
    covers: str | None = None

    @property
    def finished(self) -> bool:
        return self.stop_reason is not None

    def __post_init__(self) -> None:
        labels = {
            name: getattr(self, name) for name in ("row_labels", "column_labels", *_OF_THE_QUESTION)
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
            | {
                name: value
                for name in _OF_THE_QUESTION
                if (value := getattr(self, name)) is not None
            }
            | vars(self).get("findings", {})  # the first release pickled none
        )

    def __repr__(self) -> str:
        state = self.stop_reason or self.status
        about = "a tree" if self.form == "tree" else "×".join(map(str, self.shape))
        claim = claim_of(self._document()).brief
        return f"<Job {self.id}: {self.algorithm}, {about}, {state}; {claim}>"

    def _repr_html_(self) -> str:
        return html_of(view_of(self._document()))


@dataclass(frozen=True)
class Entry:
    """One game's answer in a batch. A bad game has an `error` with its `code`, and no `best`."""

    stop_reason: str
    best: Profile | None
    error: str | None
    findings: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)
    code: str | None = None
    form: str = "bimatrix"
    players: list[str] | None = None
    labels: list[list[str] | None] | None = None
    information_sets: list[list[dict[str, Any]]] | None = field(default=None, repr=False)
    covers: str | None = None

    def __post_init__(self) -> None:
        if self.best and self.players:
            vars(self.best)["_labels"] = {name: vars(self).get(name) for name in _OF_THE_QUESTION}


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
    "cells": lambda cells: [(*actions, read_fraction(share)) for *actions, share in cells],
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
        common = {*(f.name for f in fields(_EveryJob)), *_OF_THE_QUESTION, "code"}
        values["findings"] = {name: v for name, v in document.items() if name not in common}
        if values.get("equilibria"):
            values["equilibria"] = [build(Profile, one) for one in values["equilibria"]]
    return model(**values)
