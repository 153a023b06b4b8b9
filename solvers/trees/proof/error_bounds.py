"""Values of subgames whose equilibrium is only known to be near.

A doubt is how far any player's value at the true equilibrium may be from that at the rational
point.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from solvers.trees.sequences import SequenceForm
from solvers.trees.subgames import Value, expectation


class Unsure(Exception):
    """Play is not shown to be best, whatever the true values are."""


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


def doubted_expectation(probabilities: Sequence[mpq], values: list[Value]) -> Value:
    return doubted(expectation(probabilities, values), doubt_of(values))


def doubt_in_value(game: SequenceForm, radius: mpq) -> mpq:
    """Each probability can move its set's share of the payoffs' range."""
    return radius * game.count * max(span for _, span in game.worth.bounds)


def check_choice(player: int, chosen: int, values: Sequence[Value]) -> None:
    own = values[chosen]
    for at, other in enumerate(values):
        if at != chosen and own[player] - other[player] < doubt_of([own]) + doubt_of([other]):
            raise Unsure
