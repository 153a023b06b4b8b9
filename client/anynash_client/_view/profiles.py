"""A profile as tables, as one line, and by label. `game` has a job's names, as far as known."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count, islice
from typing import Any

from .claims import claim_of
from .model import Document, InformationSet, Share, Table
from .words import (
    SIDES,
    action_name,
    distinct,
    in_one_style,
    is_matrix,
    labels_of,
    payoff_noun,
    player_name,
    short_fraction,
    value_of,
)

_MOST_SETS, _MOST_PRINTED = 40, 8


def finest(profile: Document, name: str) -> Any:
    """Fractions, unless they only stand for an equilibrium that is close to them."""
    exact = None if profile.get("radius") else profile["exact"]
    return (exact and exact.get(name)) or profile[name]


def played(name_of: Callable[[int], str], texts: Sequence[str]) -> list[Share]:
    shares = ((at, text) for at, text in enumerate(texts) if text != "0")
    return [Share(name_of(at), text, float(value_of(text))) for at, text in shares]


def payoff_texts(game: Document, profile: Document) -> list[str]:
    payoffs = finest(profile, "payoffs")
    return in_one_style(payoffs) if is_matrix(game) else [*map(short_fraction, payoffs)]


def tables_of(game: Document, profile: Document) -> list[Table]:
    """One for each player."""
    tables, bodies = [], _bodies(game, profile)
    for player, (payoff, body) in enumerate(zip(payoff_texts(game, profile), bodies, strict=True)):
        name = player_name(game, player)
        tables.append(body._replace(title=f"{name}, {payoff_noun(game)} {payoff}", player=name))
    return tables


def _bodies(game: Document, profile: Document) -> Iterator[Table]:
    if is_matrix(game):
        x, y = finest(profile, "x"), finest(profile, "y")
        texts = iter(in_one_style([*x, *y]))
        for player, mix in enumerate((x, y)):
            shares = played(partial(action_name, game, player), [*islice(texts, len(mix))])
            yield Table("", shares, side=SIDES[player])
        return
    for player, own in enumerate(finest(profile, "strategies")):
        if game["form"] == "tree":
            sets = _reached_most(game, player, own, profile)
            yield Table("", sets=[*sets], set_count=len(own))
        else:
            yield Table("", played(partial(action_name, game, player), in_one_style(own)))


def _reached_most(
    tree: Document, player: int, mixes: Sequence[Any], profile: Document
) -> Iterator[InformationSet]:
    reach = profile["reach"][player]
    beliefs, values = (
        profile.get(name) and profile[name][player] for name in ("beliefs", "values")
    )
    for at in sorted(sorted(range(len(mixes)), key=reach.__getitem__, reverse=True)[:_MOST_SETS]):
        name, actions = _named_set(tree, player, at)
        actions = actions or [f"action {number + 1}" for number in range(len(mixes[at]))]
        how_often = f"{100 * reach[at]:.3g}%" if reach[at] else "never"
        mix = played(actions.__getitem__, in_one_style(mixes[at]))
        chances = [f"{100 * chance:.3g}%" for chance in (beliefs and beliefs[at]) or ()]
        by_action = zip((values and values[at]) or (), actions, strict=False)
        earned = [f"{short_fraction(value)} by {action}" for value, action in by_action]
        assessment = _phrase("believes", chances), _phrase("earns", earned)
        yield InformationSet(name, reach[at], how_often, mix, *assessment)


def _phrase(verb: str, parts: Sequence[str]) -> str:
    """Empty if there is nothing to choose between."""
    rest = f" and {len(parts) - _MOST_PRINTED} more" if len(parts) > _MOST_PRINTED else ""
    return f"{verb} {', '.join(parts[:_MOST_PRINTED])}{rest}" if len(parts) > 1 else ""


def _named_set(tree: Document, player: int, at: int) -> tuple[str, Sequence[str] | None]:
    if sets := tree.get("information_sets"):
        return sets[player][at]["name"], sets[player][at]["actions"]
    return f"set {at + 1}", None


def profile_line(game: Document, profile: Document) -> str:
    payoffs = ", ".join(map(short_fraction, finest(profile, "payoffs")))
    if not is_matrix(game):
        return f"<Profile with payoffs {payoffs}: {claim_of({'best': profile}).brief}>"
    x, y = (
        f"[{', '.join(map(short_fraction, finest(profile, name)))}]"
        if len(mix := profile[name]) <= _MOST_PRINTED
        else f"<{sum(map(bool, mix))} of {len(mix)} played>"
        for name in "xy"
    )
    claim = "certified=True" if profile["certified"] else f"epsilon={profile['epsilon']:.3g}"
    if radius := profile.get("radius"):
        claim += f", radius={radius:.0e}"
    return f"Profile(x={x}, y={y}, payoffs=({payoffs}), {claim})"


def by_label(game: Document, strategies: Sequence[Any]) -> tuple[dict[Any, Any], ...]:
    def keyed(labels: Sequence[str] | None, mix: Sequence[float]) -> dict[Any, float]:
        return dict(zip(distinct(labels) if labels else count(), mix, strict=False))

    def of_sets(player: int, mixes: Sequence[Any]) -> dict[Any, Any]:
        sets = (_named_set(game, player, at) for at in range(len(mixes)))
        return {name: keyed(actions, mix) for (name, actions), mix in zip(sets, mixes, strict=True)}

    if game.get("form") == "tree":
        return tuple(of_sets(player, own) for player, own in enumerate(strategies))
    return tuple(keyed(labels_of(game, player), own) for player, own in enumerate(strategies))


def frame_of(game: Document, strategies: Sequence[Any]) -> Any:
    import pandas

    is_tree, rows = game.get("form") == "tree", list[tuple[Any, ...]]()
    for player, own in enumerate(by_label(game, strategies)):
        name = SIDES[player] if is_matrix(game) else player_name(game, player)
        if is_tree:
            rows += [(name, known, *item) for known, mix in own.items() for item in mix.items()]
        else:
            rows += [(name, *item) for item in own.items()]
    index = ["player", "information set", "action"] if is_tree else ["player", "action"]
    return pandas.DataFrame(rows, columns=[*index, "probability"]).set_index(index)
