"""A tree, or a game of many players, and its answer, as lines of text."""

import math
from collections.abc import Iterator
from functools import reduce
from itertools import islice, product
from operator import getitem
from typing import Any

from app.cli.flags import with_flags
from app.cli.text import columns, counted, in_one_style, listed, short_fraction, shortened

Document = dict[str, Any]
_MOST_SETS, _MOST_LISTED, _MOST_NODES, _LONGEST_NAME = 40, 12, 60, 40


def general_lines(job: Document) -> Iterator[str]:
    if advice := job.get("correlated"):
        yield from ("", "Payoffs " + listed([*map(short_fraction, advice["exact_payoffs"])]))
        cells = ((cell[:-1], short_fraction(cell[-1])) for cell in advice["cells"])
        yield from columns(
            [(", ".join(map(_action(job), range(len(at)), at)), p) for at, p in cells]
        )
    elif "equilibria" in job:
        yield from _list_lines(job)
    elif job["best"]:
        yield from _profile_lines(job, job["best"])


def _action(job: Document) -> Any:
    return lambda player, at: own[at] if (own := job["labels"][player]) else f"action {at + 1}"


def _finest(profile: Document, name: str) -> Any:
    """Fractions, unless they only stand for numbers that are close to them."""
    return (profile["exact"] if profile["exact"] and not profile["radius"] else profile)[name]


def _played(actions: list[str] | None, mix: list[Any]) -> list[tuple[str, str]]:
    shares = ((at, share) for at, share in enumerate(in_one_style(mix)) if share != "0")
    return [(actions[at] if actions else f"action {at + 1}", share) for at, share in shares]


def _profile_lines(job: Document, profile: Document) -> Iterator[str]:
    players = zip(
        job["players"], _finest(profile, "payoffs"), _finest(profile, "strategies"), strict=True
    )
    for at, (player, payoff, strategy) in enumerate(players):
        yield from ("", f"{player}, payoff {short_fraction(payoff)}")
        if "reach" in profile:
            yield from _set_lines(job["information_sets"][at], strategy, profile["reach"][at])
        else:
            yield from columns(_played(job["labels"][at], strategy))


def _set_lines(sets: list[Document], mixes: list[Any], reach: list[float]) -> Iterator[str]:
    shown = sorted(sorted(range(len(sets)), key=reach.__getitem__, reverse=True)[:_MOST_SETS])
    rows = [("information set", "reached  play")] * bool(sets)
    for at in shown:
        play = " + ".join(
            f"{p} " * (p != "1") + name for name, p in _played(sets[at]["actions"], mixes[at])
        )
        how_often = f"{100 * reach[at]:.3g}%" if reach[at] else "never"
        rows.append((shortened(sets[at]["name"], _LONGEST_NAME), f"{how_often:>7}  {play}"))
    yield from columns(rows)
    if len(sets) > len(shown):
        yield f"  These are the {len(shown)} reached most, of {len(sets):,}; --json has them all."


def _list_lines(job: Document) -> Iterator[str]:
    for number, profile in enumerate(job["equilibria"][:_MOST_LISTED], 1):
        is_perfect = profile.get("subgame_perfect")
        yield from (
            "",
            f"Equilibrium {number}"
            + {True: ", subgame perfect", False: ", not subgame perfect", None: ""}[is_perfect],
        )
        yield from (f"  {line}" for line in _profile_lines(job, profile) if line)
    if len(job["equilibria"]) > _MOST_LISTED:
        yield from ("", f"These are the first {_MOST_LISTED}; --json has them all.")
    for component in islice(
        (one for one in job["components"] if one["equilibria"][1:]), _MOST_LISTED
    ):
        numbers = listed(
            [str(at + 1) for at in component["equilibria"][:_MOST_LISTED]]
            + ["others"] * (len(component["equilibria"]) > _MOST_LISTED)
        )
        yield from ("", f"Infinitely many equilibria lie between {numbers}.")


def outcome_lines(game: Document) -> Iterator[str]:
    shape, noun = game["shape"], "cost" if game["minimize"] else "payoff"
    yield f"A {'×'.join(map(str, shape))} game of {listed(game['players'])}."
    yield from (f"Each line has their actions, and then their {noun}s.", "")
    rows = []
    for actions in islice(product(*map(range, shape)), _MOST_NODES):
        payoffs = (short_fraction(reduce(getitem, actions, own)) for own in game["payoffs"])
        rows.append((", ".join(map(_action(game), range(len(shape)), actions)), ", ".join(payoffs)))
    yield from columns(rows)
    if math.prod(shape) > _MOST_NODES:
        yield "Not all of it is shown; see --json."
    yield from [""] * bool(game["notes"]) + [*map(with_flags, game["notes"])]


def outline_lines(tree: Document) -> Iterator[str]:
    counts = [
        f"{counted(len(own), 'information set')} for {name}"
        for name, own in zip(tree["players"], tree["information_sets"], strict=True)
    ]
    yield from (f"A tree of {counted(tree['nodes'], 'node')}, with {listed(counts)}.", "")
    if isinstance(tree["tree"], dict):
        stack = [(0, tree["tree"])]
        for _ in range(min(_MOST_NODES, tree["nodes"])):
            depth, node = stack.pop()
            yield "  " * depth + _node_line(node, tree["players"])
            stack += ((depth + 1, child) for child in node.get("children", ())[::-1])
    if tree["nodes"] > _MOST_NODES:
        yield "Not all of it is shown; see --json."
    yield from [""] * bool(tree["notes"]) + [*map(with_flags, tree["notes"])]


def _node_line(node: Document, players: list[str]) -> str:
    arrival = node.get("action", "") + (
        f" ({node['probability']})" if "probability" in node else ""
    )
    parts = ["pays " + ", ".join(map(short_fraction, node["payoffs"]))] if "payoffs" in node else []
    if (player := node.get("player")) is not None:
        parts.append(
            "chance moves" if player == "chance" else f"{players[player]} moves [{node['infoset']}]"
        )
    return f"{arrival}: " * bool(arrival) + "; ".join(parts)
