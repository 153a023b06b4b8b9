"""What the service answers. A field that a later service adds does no harm."""

from dataclasses import dataclass, field, fields
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar

from anynash_client._numbers import read_fraction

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


@dataclass(frozen=True)
class Measures:
    payoffs: tuple[float, float]
    epsilon: float
    epsilon_ws: float
    regret: float
    gains: tuple[float, float]
    certified: bool


@dataclass(frozen=True)
class Profile(Measures):
    x: list[float]
    y: list[float]
    found_by: str
    exact: ExactProfile | None = field(repr=False)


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


@dataclass(frozen=True)
class Correlated:
    cells: list[tuple[int, int, Fraction]]
    payoffs: tuple[float, float]
    certified: bool
    optimal: bool


@dataclass(frozen=True)
class Stackelberg:
    leader: str
    commitment: list[Fraction]
    response: int
    payoffs: tuple[float, float]
    certified: bool
    optimal: bool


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


@dataclass(frozen=True)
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
    "ratings": lambda document: build(Ratings, document),
    "correlated": lambda document: build(Correlated, document),
    "stackelberg": lambda document: build(Stackelberg, document),
    "cells": lambda cells: [(row, column, read_fraction(share)) for row, column, share in cells],
    "commitment": lambda shares: [*map(read_fraction, shares)],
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
