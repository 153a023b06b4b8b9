"""What the service answers. A field that a later service adds does no harm."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import KW_ONLY, dataclass, field, fields
from datetime import datetime
from fractions import Fraction
from typing import Any, ClassVar, TypeVar, cast

from anynash_client._lazy import lazy
from anynash_client._numbers import read_fraction
from anynash_client._view import by_label, claim_of, frame_of, html_of, profile_line, view_of
from anynash_client._view.pairs import with_optional_pair

T = TypeVar("T")
_ABSENT: Any = None
_DESCRIPTION: tuple[str, ...] = (
    "form",
    "players",
    "labels",
    "information_sets",
    "minimize",
    "covers",
)
_DESCRIPTION += ("undominated", "sequential")


def _fractions(texts: list[Any]) -> list[Any]:
    return [read_fraction(one) if isinstance(one, str) else _fractions(one) for one in texts]


@dataclass(frozen=True)
class ExactProfile:
    """The strategies as fractions, parsed when first used. Only a matrix game has `x` and `y`."""

    _texts: dict[str, list[Any]]

    @lazy
    def strategies(self) -> list[Any]:
        """Each player's probabilities; in a tree, a list of them for each information set."""
        if "strategies" in self._texts:
            return _fractions(self._texts["strategies"])
        return [self.x, self.y]

    @lazy
    def x(self) -> list[Fraction]:
        """The row player's probabilities."""
        return _fractions(self._texts["x"])

    @lazy
    def y(self) -> list[Fraction]:
        """The column player's probabilities."""
        return _fractions(self._texts["y"])

    @lazy
    def payoffs(self) -> tuple[Fraction, ...] | None:
        """Each player's expected payoff. None for a job of the first release."""
        return tuple(map(read_fraction, self._texts.get("payoffs", ()))) or None

    @lazy
    def trembles(self) -> list[Any] | None:
        """The evidence that a profile is `sequential`, shaped like `strategies`. Each action has a
        pair (c, k): it is taken with chance c·εᵏ, to first order."""
        if (trembles := self._texts.get("trembles")) is None:
            return None
        return [[[(read_fraction(c), k) for c, k in mix] for mix in own] for own in trembles]

    def to_dict(self) -> dict[str, list[str]]:
        """As the service writes it, with each fraction as text."""
        return deepcopy(self._texts)


@dataclass(frozen=True)
class Measures:
    """How near a profile is to an equilibrium.

    `epsilon`, `epsilon_ws` and `regret` scale each player's payoffs to [0, 1].

    Attributes:
        payoffs: Each player's expected payoff, in the game's units.
        epsilon: The most that any player gains by changing strategy alone.
        epsilon_ws: The most that an action played falls short of a best reply.
        regret: The sum of those shortfalls.
        gains: What each player gains by a best reply, in the game's units.
        certified: Whether an equilibrium is proved to be here, or within a profile's `radius`.
        notes: From `verify`: why it is not certified, if ε does not show that.
        subgame_perfect: Of a tree: it was checked exactly to be an equilibrium of every subgame.
        sequential: Of a tree: it was checked exactly to be a sequential equilibrium.
        undominated: Of a matrix game or a game of many players: it is proved that no
            player's strategy is weakly dominated.
    """

    payoffs: tuple[float, ...]
    epsilon: float
    epsilon_ws: float
    regret: float
    gains: tuple[float, ...]
    certified: bool
    notes: ClassVar[Sequence[str]] = ()
    # These are no fields here, but are of `Profile`.
    subgame_perfect = cast(bool | None, None)
    sequential = cast(bool | None, None)
    undominated = cast(bool | None, None)


@with_optional_pair
@dataclass(frozen=True, repr=False)
class Profile(Measures):
    """A strategy for each player, with its `Measures`. It unpacks as those strategies.

    Attributes:
        strategies: Each player's probabilities; in a tree, a list of them for each information set.
        x, y: The row player's and the column player's. Only a two-player matrix game has them.
        found_by: The name of the search that found it.
        exact: The same in fractions, as an `ExactProfile`, or None.
        radius: If `certified`, an equilibrium is proved to lie within this distance of `exact`.
        reach: In a tree, the chance that play comes to each information set.
        beliefs: In a tree, for each player and set, the chance of each of its nodes, depth first.
        values: In a tree, what each action earns at its set under those beliefs.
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
    sequential: bool | None = None
    undominated: bool | None = None
    beliefs: list[list[list[float] | None]] | None = None
    values: list[list[list[float] | None]] | None = None
    _labels: ClassVar[dict[str, Any]] = {}  # its job's names, which the job sets on it

    def __post_init__(self) -> None:
        if (x := vars(self).pop("x", None), y := vars(self).pop("y", None)) != (None, None):
            radius = (self.radius or 0.0) if self.certified else None
            vars(self).update(x=x, y=y, strategies=[x, y], radius=radius)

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
        nullable = ("radius", "beliefs") if self.values else ("radius",)
        own = {name: value for name, value in own.items() if value is not None or name in nullable}
        exact = self.exact and self.exact.to_dict()
        return own | {"payoffs": [*self.payoffs], "gains": [*self.gains], "exact": exact}

    def _game(self) -> dict[str, Any]:
        form = "bimatrix" if "x" in vars(self) else "n-player" if self.reach is None else "tree"
        return self._labels | {"form": form}

    def __repr__(self) -> str:
        return profile_line(self._game(), self.to_dict())

    def _repr_html_(self) -> str:
        return html_of(view_of(self._game() | {"best": self.to_dict()}))


GeneralProfile = Profile  # the name under which those of trees and n-player games were pickled


@dataclass(frozen=True)
class Progress:
    """One improvement of a job's best profile.

    It came after `elapsed_s` seconds and `steps` steps. The other fields are the `Profile`'s.
    """

    elapsed_s: float
    steps: int
    epsilon: float
    epsilon_ws: float
    regret: float
    found_by: str
    certified: bool


@dataclass(frozen=True)
class Component:
    """A connected set of equilibria. If it has more than one extreme point, it is infinite.

    Attributes:
        equilibria: Its extreme points, as positions in the job's `equilibria`.
        nash_subsets: The largest groups of those within which every mix is an equilibrium, or None
            if there are too many to list.
    """

    equilibria: list[int]
    nash_subsets: list[list[int]] | None


@dataclass(frozen=True)
class Ratings:
    """Each action's payoff against the other player's strategy.

    Only the algorithm "ratings" gives the last three, and the last two need counts of matches.

    Attributes:
        row, column: The rating of each row, and of each column.
        played: Each row's share of the equilibrium.
        chance_played: For each row, the chance that it is worth playing at all.
        intervals: The low and the high end of each row's rating.
    """

    row: list[float]
    column: list[float]
    played: ClassVar[list[float] | None] = None
    chance_played: ClassVar[list[float] | None] = None
    intervals: ClassVar[list[list[float]] | None] = None


@dataclass(frozen=True)
class Estimates(Ratings):
    """`Ratings` from the algorithm "ratings", in which the last three are fields too."""

    played: list[float]  # type: ignore[misc]
    chance_played: list[float] | None  # type: ignore[misc]
    intervals: list[list[float]] | None  # type: ignore[misc]


@dataclass(frozen=True)
class Correlated:
    """A correlated equilibrium: a lottery over outcomes whose advice each player would follow.

    Attributes:
        cells: For each outcome that is played, each player's action and then the exact probability.
        probabilities: Those probabilities as floats.
        payoffs, exact_payoffs: Each player's expected payoff, as floats and as fractions.
        certified: Whether it is proved that no player gains by ignoring the advice.
        optimal: Whether it is proved to be the best for the objective.
    """

    cells: list[tuple[int, int, Fraction]] = field(repr=False)  # Python prints no long integer
    payoffs: tuple[float, float]
    certified: bool
    optimal: bool
    exact_payoffs: tuple[Fraction, Fraction] = field(repr=False)
    probabilities: list[float] | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class Stackelberg:
    """A mix for the leader to commit to, and the follower's best reply to it.

    Attributes:
        leader: "row" or "column".
        commitment, probabilities: The leader's mix, as fractions and as floats.
        response: The position of the follower's action.
        payoffs, exact_payoffs: The row player's and the column player's, whoever leads, as floats
            and as fractions.
        certified: Whether `response` is proved to be a best reply.
        optimal: Whether it is proved that no commitment pays the leader more.
    """

    leader: str
    commitment: list[Fraction] = field(repr=False)  # Python prints no long integer
    response: int
    payoffs: tuple[float, float]
    certified: bool
    optimal: bool
    exact_payoffs: tuple[Fraction, Fraction] = field(repr=False)
    probabilities: list[float] | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class _CommonFields:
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
class Job(_CommonFields):
    """A job on the service, as it stood when it was fetched.

    A field that does not apply to the algorithm, or to the form of game, is None.

    Attributes:
        id, created_at: The service's name for the job, and when it was accepted.
        status: "queued", "running", "done", "cancelled" or "failed".
        stop_reason: "equilibrium", "target" (ε reached `target_epsilon`), "deadline", "budget",
            "exhausted" (nothing was left to do), "output_limit", "cancelled" or "error". None until
            it has ended.
        algorithm: The name of the algorithm that was asked for.
        best: The best `Profile` found; test its `certified`. None until there is one, and from
            "correlated" and "stackelberg".
        elapsed_s, steps: The seconds and the algorithm's steps that it took.
        notes: Sentences on how the game was read, and on what the answer lacks.
        form: "bimatrix", "tree" or "n-player".
        shape: The number of actions of each player; in a tree, one more.
        row_labels, column_labels: The names of a matrix game's actions, if it has any.
        players, labels, information_sets: The names in a tree or an n-player game.
        assumed_zero_sum: Whether B was left out, and taken as -A.
        minimize: Whether the numbers are costs. None if an earlier release did not say.
        equilibria, components: From "enumerate": the profiles, and the `Component`s that they form.
        complete, covers: From "enumerate": whether the list is proved to lack none of the
            equilibria sought, which are "all" or "pure".
        optimal: From "max-entropy", and "mip-nash" with an objective: whether `best` is the
            optimum.
        ratings: From "ratings" and "max-entropy": each action's payoff against the equilibrium.
        correlated, stackelberg: The answers of the algorithms of those names.
        subgame_perfect: Of a tree: `best` was checked exactly to be an equilibrium of every
            subgame.
        error: Why it failed.
        findings: Whatever the algorithm added, as JSON, even if it is newer than this client.
    """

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
    undominated: bool | None = None
    sequential: bool | None = None

    @property
    def finished(self) -> bool:
        """Whether the job has ended, for whatever reason."""
        return self.stop_reason is not None

    def __post_init__(self) -> None:
        labels = {
            name: getattr(self, name) for name in ("row_labels", "column_labels", *_DESCRIPTION)
        }
        for profile in filter(None, [self.best, *(self.equilibria or ())]):
            vars(profile)["_labels"] = labels

    def to_dict(self) -> dict[str, Any]:
        """As the service writes it."""
        return deepcopy(self._document())

    def _document(self) -> dict[str, Any]:
        return (
            {f.name: getattr(self, f.name) for f in fields(_CommonFields)}
            | {"shape": list(self.shape), "best": self.best and self.best.to_dict()}
            | {"created_at": self.created_at.isoformat().replace("+00:00", "Z")}
            | {name: value for name in _DESCRIPTION if (value := getattr(self, name)) is not None}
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
    """One game's answer in a batch. Its fields mean what those of a `Job` do.

    A bad game has an `error` with its `code`, and no `best`.
    """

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
    undominated: bool | None = None
    sequential: bool | None = None

    def __post_init__(self) -> None:
        if self.best and self.players:
            vars(self.best)["_labels"] = {name: vars(self).get(name) for name in _DESCRIPTION}


@dataclass(frozen=True)
class Batch:
    """Many games solved as one job. The fields not listed here mean what those of a `Job` do.

    Attributes:
        total, finished: How many games there are, and how many have ended.
        results: An `Entry` for each game in the order posted, or None for one that has not ended.
    """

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
        common = {*(f.name for f in fields(_CommonFields)), *_DESCRIPTION, "code"}
        values["findings"] = {name: v for name, v in document.items() if name not in common}
        if values.get("equilibria"):
            values["equilibria"] = [build(Profile, one) for one in values["equilibria"]]
    return model(**values)
