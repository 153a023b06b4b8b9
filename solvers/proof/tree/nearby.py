"""Carrying a proof that an equilibrium is near up through a tree.

A doubt is how far any player's value at the true equilibrium may be from that at the rational
point.
"""

from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq

from solvers.games.tree.sequences import SequenceForm
from solvers.games.tree.subgames import Value


class Unsure(Exception):
    """What is best turns on a value that is not known exactly."""


class Doubted(tuple[mpq, ...]):
    doubt: mpq


def doubt_of(values: Sequence[Value]) -> mpq:
    return max(getattr(value, "doubt", 0) for value in values)


def doubted(value: Value, doubt: mpq) -> Value:
    if not doubt:
        return value
    marked = Doubted(value)
    marked.doubt = doubt
    return marked


def radius_of_behaviour(game: SequenceForm, plan: Sequence[Any], error: mpq) -> mpq:
    """If each weight of the plan that is not 0 is within `error`. A share is a ratio of two."""
    least = min(weight for weight in plan if weight)
    if least < 2 * error:
        raise Unsure
    return 4 * error / least


def doubt_in_value(game: SequenceForm, radius: mpq) -> mpq:
    """Each probability can move its set's share of the payoffs' range."""
    return radius * game.count * max(span for _, span in game.worth.bounds)


def check_choice(player: int, chosen: Value, values: Sequence[Value]) -> None:
    for other in values:
        doubt = doubt_of([chosen]) + doubt_of([other])
        if other is not chosen and doubt and chosen[player] - other[player] <= doubt:
            raise Unsure
