"""A strategy profile with its measures: what a run reports as `best`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from anynash_view import by_label, frame_of, html_of, profile_line, view_of
from anynash_view.pairs import with_optional_pair
from solvers.core.as_json import LazyJson
from solvers.core.exact_profile import ExactProfile
from solvers.core.layout import UNNAMED, Layout
from solvers.core.lazy import lazy
from solvers.kernels.arrays import Floats

_MEASURES = ("epsilon", "epsilon_ws", "regret", "found_by", "certified", "strategies", "radius")


@with_optional_pair
@dataclass(frozen=True, repr=False, eq=False)
class Profile:
    """A strategy for each player, and how near to an equilibrium that is.

    `strategies` has each player's probabilities; in a tree, a list for each information set. The
    profile unpacks as those. A two-player matrix game has them as `x` and `y` too.

    `epsilon` is the most that any player gains by changing strategy alone, `epsilon_ws` the most
    that an action played falls short of a best reply, and `regret` the sum of those shortfalls.
    They scale each player's payoffs to [0, 1]. `payoffs` and `gains` are in the game's own units.

    If `certified`, an equilibrium is proved to lie within `radius` of `exact` in every probability.
    With a radius of 0, `exact` is one.
    """

    x: list[float]
    y: list[float]
    payoffs: tuple[float, ...]
    epsilon: float
    epsilon_ws: float
    regret: float
    gains: tuple[float, ...]
    found_by: str
    certified: bool = False
    exact: ExactProfile | None = None
    # These are not dataclass fields. A profile that has one holds it in its own `vars`.
    subgame_perfect: ClassVar[bool | None] = None  # of a tree
    sequential: ClassVar[bool | None] = None  # likewise
    notes: ClassVar[Sequence[str]] = ()  # from `verify`
    _layout: ClassVar[Layout] = UNNAMED
    _flat: ClassVar[Floats | None] = None  # in place of `x` and `y`

    @lazy
    def strategies(self) -> list[Any]:
        """Each player's probabilities; in a tree, a list of them for each information set."""
        return [self.x, self.y] if self._flat is None else self._layout.nested(self._flat.tolist())

    @lazy
    def radius(self) -> float | None:
        """How far from `exact` an equilibrium may be. None unless `certified`."""
        return 0.0 if self.certified else None

    @lazy
    def reach(self) -> list[list[float]] | None:
        """In a tree, the chance that play comes to each information set."""
        return None if self._flat is None else self._layout.reach(self._flat)

    @lazy
    def undominated(self) -> bool | None:
        """It is proved that no player's strategy is weakly dominated. In a list of
        equilibria, or from `verify`, False says that one is; None is unknown, as in any tree."""
        return False if self._flat is None else None

    @property
    def beliefs(self) -> list[list[list[float] | None]] | None:
        """In a tree, for each player and information set, the chance of each of its nodes, depth
        first. Unless `sequential`, a set that play never comes to has None."""
        return self._assessment[0]

    @property
    def values(self) -> list[list[list[float] | None]] | None:
        """In a tree, for each player, set and action, what it earns there under the `beliefs`."""
        return self._assessment[1]

    @lazy
    def _assessment(self) -> tuple[Any, Any]:
        return (None, None) if self._flat is None else self._layout.assessment(self, self._flat)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.strategies)

    def by_label(self) -> tuple[dict[Any, Any], ...]:
        """Each player's probabilities by label, or by position if the game has no labels. In a
        tree they are by information set, and then by action."""
        return by_label(self._layout.names, self.strategies)

    def to_frame(self) -> Any:
        """The probabilities as a pandas DataFrame, indexed by player, set (if any) and action."""
        return frame_of(self._layout.names, self.strategies)

    def to_dict(self) -> dict[str, Any]:
        """The profile as the service writes it in JSON."""
        document: dict[str, Any] = {"x": self.x, "y": self.y} if self._flat is None else {}
        document["payoffs"], document["gains"] = [*self.payoffs], [*self.gains]
        for name in _MEASURES:
            document[name] = getattr(self, name)
        if self.undominated is not None:
            document["undominated"] = self.undominated
        if self._flat is not None:
            document |= self._layout.own_fields(self)
        document["exact"] = self.exact and self.exact.to_dict()
        return document

    def _key(self) -> tuple[Any, ...]:
        measures = self.payoffs, self.epsilon, self.epsilon_ws, self.regret, self.gains
        return *measures, self.found_by, self.certified, self.exact

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Profile) and (self._key(), *self) == (other._key(), *other)

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return profile_line(self._layout.names, LazyJson(self))

    def _repr_html_(self) -> str:
        return html_of(view_of({**self._layout.names, "best": LazyJson(self)}))

    def __setstate__(self, state: dict[str, Any]) -> None:
        if labels := state.pop("_labels", None):  # as earlier releases pickled a matrix game's
            state["_layout"] = Layout({"row_labels": labels[0], "column_labels": labels[1]})
        vars(self).update(state)


def profile_from_flat(layout: Layout, flat: Floats, **measures: Any) -> Profile:
    """A profile of any form but bimatrix. `measures` has every field but `x` and `y`."""
    profile = object.__new__(Profile)
    vars(profile).update(measures, _layout=layout, _flat=flat)
    return profile


def amended(profile: Profile, **changes: Any) -> Profile:
    """`dataclasses.replace`, for attributes that are not fields too."""
    copy = object.__new__(Profile)
    vars(copy).update(vars(profile), **changes)
    vars(copy).pop("_assessment", None)  # it depends on the trembles
    return copy


def floats_of(profile: Profile) -> Floats:
    """Every probability, end to end, in any form but bimatrix."""
    assert profile._flat is not None  # noqa: SLF001
    return profile._flat  # noqa: SLF001


def is_refined(profile: Profile) -> bool:
    return bool(profile.undominated or profile.sequential)


def label_profile(profile: Profile, names: Mapping[str, Any]) -> Profile:
    """A matrix game's profiles are made in bulk, and learn their game's names only if shown."""
    if profile._layout is UNNAMED:  # noqa: SLF001
        known = {name: names.get(name) for name in ("row_labels", "column_labels", "minimize")}
        if any(known.values()):
            vars(profile)["_layout"] = Layout(known)
    return profile
