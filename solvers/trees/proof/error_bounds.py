"""Values of subgames whose equilibrium is only known to within a radius.

An error bound is how far any player's value at the true equilibrium may be from its value at the
rational point. A value without one is exact.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from solvers.trees.sequences import SequenceForm
from solvers.trees.subgames import Value, expectation


class Inconclusive(Exception):
    """The error bounds are too wide to show that the play is a best reply."""


class Approximate(tuple[mpq, ...]):
    error_bound: mpq


def error_bound_of(values: Sequence[Value]) -> mpq:
    return max(getattr(value, "error_bound", 0) for value in values)


def _with_error_bound(value: Value, error_bound: mpq) -> Value:
    if not error_bound:
        return value
    marked = Approximate(value)
    marked.error_bound = error_bound
    return marked


def bounded_expectation(probabilities: Sequence[mpq], values: list[Value]) -> Value:
    return _with_error_bound(expectation(probabilities, values), error_bound_of(values))


def value_error_bound(game: SequenceForm, radius: mpq) -> mpq:
    """If each probability moves by `radius`, each moves a value by at most that share of the
    payoffs' range."""
    return radius * game.count * max(span for _, span in game.leaf_payoffs.bounds)


def within_radius(value: Value, game: SequenceForm, radius: mpq) -> Value:
    return _with_error_bound(value, value_error_bound(game, radius)) if radius else value


def check_choice(player: int, chosen: int, values: Sequence[Value]) -> None:
    """The chosen move must beat every other by both of their error bounds."""
    own = values[chosen]
    for at, other in enumerate(values):
        margin = error_bound_of([own]) + error_bound_of([other])
        if at != chosen and own[player] - other[player] < margin:
            raise Inconclusive
