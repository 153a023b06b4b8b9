"""A tree, or an n-player game, as lines of text."""

import math
from collections.abc import Iterator
from functools import reduce
from itertools import islice, product
from operator import getitem

from anynash_view.model import Document
from anynash_view.words import action_name, counted, listed, short_fraction
from app.cli.text import columns

_MOST_NODES = 60


def outcome_lines(game: Document) -> Iterator[str]:
    shape, noun = game["shape"], "cost" if game["minimize"] else "payoff"
    yield f"A {'×'.join(map(str, shape))} game of {listed(game['players'])}."
    yield from (f"Each line has their actions, and then their {noun}s.", "")
    rows = []
    for actions in islice(product(*map(range, shape)), _MOST_NODES):
        payoffs = (short_fraction(reduce(getitem, actions, own)) for own in game["payoffs"])
        names = (action_name(game, *choice) for choice in enumerate(actions))
        rows.append((", ".join(names), ", ".join(payoffs)))
    yield from columns(rows)
    if math.prod(shape) > _MOST_NODES:
        yield "Not all of it is shown; see --json."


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


def _node_line(node: Document, players: list[str]) -> str:
    arrival = node.get("action", "") + (
        f" ({node['probability']})" if "probability" in node else ""
    )
    parts = ["pays " + ", ".join(map(short_fraction, node["payoffs"]))] if "payoffs" in node else []
    if (player := node.get("player")) is not None:
        parts.append(
            "chance moves" if player == "chance" else f"{players[player]} moves [{node['infoset']}]"
        )
    line = "; ".join(parts)
    return f"{arrival}: {line}" if arrival else line
