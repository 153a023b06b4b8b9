"""A profile with its measures, for a tree or for any number of players."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Protocol, cast

from gmpy2 import mpq

from solvers.games.any_game import Decision
from solvers.games.lazy import lazy
from solvers.games.markup import listing, panel
from solvers.games.names import keyed, short_text
from solvers.games.profile import as_fraction
from solvers.kernels.arrays import Floats

_MOST_NAMED = 6


class Layout(Protocol):
    """How a game's probabilities lie in one flat sequence."""

    @property
    def players(self) -> list[str]: ...
    @property
    def decisions(self) -> list[list[Decision]]: ...
    def by_decision(self, flat: list[Any]) -> list[list[list[Any]]]: ...
    def as_shown(self, by_decision: list[Any]) -> list[Any]:
        """Without the level of decisions, if each player has just the one."""

    def reach(self, flat: Floats) -> list[list[float]] | None: ...


class ExactStrategies:
    """The strategies and the payoffs as fractions."""

    def __init__(self, layout: Layout, flat: Sequence[mpq], payoffs: Sequence[mpq]) -> None:
        self._layout, self._flat, self._payoffs = layout, flat, payoffs

    @lazy
    def strategies(self) -> list[Any]:
        return self._as(as_fraction)

    @lazy
    def payoffs(self) -> tuple[Fraction, ...]:
        return tuple(map(as_fraction, self._payoffs))

    def _as(self, convert: Callable[[mpq], Any]) -> list[Any]:
        return self._layout.as_shown(self._layout.by_decision([*map(convert, self._flat)]))

    def to_dict(self) -> dict[str, Any]:
        return {"strategies": self._as(str), "payoffs": [*map(str, self._payoffs)]}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ExactStrategies) and self.strategies == other.strategies

    def __hash__(self) -> int:
        return hash(tuple(self._flat))

    def __repr__(self) -> str:
        return f"ExactStrategies({self._as(str)})"


def exact_parts(exact: ExactStrategies) -> tuple[Sequence[mpq], Sequence[mpq]]:
    """The flat probabilities, and the payoffs."""
    return exact._flat, exact._payoffs  # noqa: SLF001


@dataclass(frozen=True, repr=False)
class GeneralProfile:
    """`strategies` has each player's probabilities; in a tree, a list for each information set.

    The measures are as for a `Profile`. If `certified`, an equilibrium is proved to lie within
    `radius` of `exact` in every probability, and with a radius of 0 `exact` is one.
    """

    _layout: Layout = field(compare=False)
    _flat: Floats = field(compare=False)
    payoffs: tuple[float, ...]
    epsilon: float
    epsilon_ws: float
    regret: float
    gains: tuple[float, ...]
    found_by: str
    certified: bool = False
    exact: ExactStrategies | None = None
    radius: float | None = None
    subgame_perfect: bool | None = None  # only of a tree
    notes = cast(Sequence[str], ())  # from `verify`; not a field

    @lazy
    def strategies(self) -> list[Any]:
        return self._layout.as_shown(self._layout.by_decision(self._flat.tolist()))

    @lazy
    def reach(self) -> list[list[float]] | None:
        """In a tree, the chance that play comes to each information set."""
        return self._layout.reach(self._flat)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.strategies)

    def by_label(self) -> tuple[dict[Any, Any], ...]:
        """Each player's probabilities by action; in a tree, by information set and then action."""
        pairs = zip(
            self._layout.decisions, self._layout.by_decision(self._flat.tolist()), strict=True
        )
        named = [
            {name: keyed(actions, mix) for (name, actions), mix in zip(*pair, strict=True)}
            for pair in pairs
        ]
        return tuple(own[""] if self.subgame_perfect is None else own for own in named)

    def to_frame(self) -> Any:
        """The probabilities as a pandas DataFrame, by player, information set if any, and
        action."""
        import pandas

        is_tree, rows = self.subgame_perfect is not None, []
        for player, own in zip(self._layout.players, self.by_label(), strict=True):
            for name, mix in own.items() if is_tree else [("", own)]:
                rows += [(player, *[name] * is_tree, *item) for item in mix.items()]
        columns = ["player", *["information set"] * is_tree, "action", "probability"]
        return pandas.DataFrame(rows, columns=columns).set_index(columns[:-1])

    def to_dict(self) -> dict[str, Any]:
        """The profile as the service writes it in JSON."""
        names = "strategies", "epsilon", "epsilon_ws", "regret", "found_by", "certified", "radius"
        names += ("reach", "subgame_perfect") * (self.subgame_perfect is not None)  # type: ignore[assignment]
        return {name: getattr(self, name) for name in names} | {
            "payoffs": list(self.payoffs),
            "gains": list(self.gains),
            "exact": self.exact and self.exact.to_dict(),
        }

    def __repr__(self) -> str:
        return f"<Profile with payoffs {', '.join(self.payoff_texts())}: {self.standing()}>"

    def _repr_html_(self) -> str:
        standing = self.standing()
        return panel(standing if standing[0] == "ε" else standing.capitalize(), self.tables())

    def standing(self) -> str:
        if not self.certified:
            return f"ε = {self.epsilon:.3g}, not proved"
        how = f"proved to within {self.radius:.0e}" if self.radius else "proved exactly"
        return how + ", subgame perfect" * bool(self.subgame_perfect)

    def payoff_texts(self) -> list[str]:
        is_exact = self.exact and not self.radius
        return [*map(short_text, self.exact.payoffs if self.exact and is_exact else self.payoffs)]

    def tables(self) -> Iterator[str]:
        """Each player's play, as HTML. In a tree the sets that are reached most come first."""
        flat = exact_parts(self.exact)[0] if self.exact and not self.radius else self._flat.tolist()
        players = zip(
            self._layout.players,
            self.payoff_texts(),
            self._layout.decisions,
            self._layout.by_decision([*flat]),
            strict=True,
        )
        for at, (player, payoff, decisions, mixes) in enumerate(players):
            if self.reach is None:
                played = _played(decisions[0][1], mixes[0])
                yield listing(f"{player}, payoff {payoff}", played, len(played))
                continue
            reach = self.reach[at]
            rows = (
                (
                    decisions[i][0],
                    _in_one_line(_played(decisions[i][1], mixes[i])),
                    f"reached {reach[i]:.3g}",
                )
                for i in sorted(range(len(reach)), key=reach.__getitem__, reverse=True)
            )
            yield listing(f"{player}, payoff {payoff}", rows, len(reach))


def _played(actions: Sequence[str] | None, mix: list[Any]) -> list[tuple[str, str]]:
    order = sorted((at for at, share in enumerate(mix) if share), key=mix.__getitem__, reverse=True)
    return [(actions[at] if actions else f"action {at + 1}", short_text(mix[at])) for at in order]


def _in_one_line(played: list[tuple[str, str]]) -> str:
    parts = [f"{share} " * (share != "1") + action for action, share in played[:_MOST_NAMED]]
    return " + ".join(parts + ["…"] * (len(played) > _MOST_NAMED))
