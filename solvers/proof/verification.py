"""Checking a profile that came from anywhere."""

from dataclasses import replace
from functools import partial
from typing import Any

from gmpy2 import mpq

from solvers.games.errors import InvalidInput, counted, pointer_to
from solvers.games.game import Game
from solvers.games.limits import Limits
from solvers.games.literals import BadNumber, clear_denominators, exact_value, nearest_float
from solvers.games.profile import Profile, Weights, label_profile
from solvers.interrupt import pulse
from solvers.proof.exact_measures import measure_exactly

# The fractions of a certificate are about k times as long as the payoffs.
_PROFILE_LIMITS = Limits(max_digits=200_000)
_LONGEST_DENOMINATOR_BITS = 1_000_000
_SUM_TOLERANCE = mpq(1, 10**6)


def verify(game: Game, x: Any, y: Any, *, payoffs: Any = None) -> Profile:
    """Measure a profile in rational arithmetic.

    Probabilities that miss 1 by rounding are rescaled, and such a profile is never `certified`;
    its `notes` say so. `payoffs` is ignored, so that a job's `exact` can be passed whole.

    >>> verify(Game([[1, -1], [-1, 1]]), ["1/2", "1/2"], [0.5, 0.5]).certified
    True
    """
    x_weights, x_sums_to_one = read_strategy("x", x, game.shape[0], "row")
    y_weights, y_sums_to_one = read_strategy("y", y, game.shape[1], "column")
    profile = measure_exactly(game, x_weights, y_weights, "caller")
    rescaled = ["x"] * (not x_sums_to_one) + ["y"] * (not y_sums_to_one)
    profile = as_rescaled(profile, rescaled) if rescaled else profile
    return label_profile(profile, game.row_labels, game.column_labels)


def as_rescaled(profile: Profile, strategies: list[str]) -> Profile:
    profile = replace(profile, certified=False)
    vars(profile)["notes"] = [
        f"The probabilities of {' and '.join(strategies[:3])} do not add up to exactly 1. They "
        "were rescaled and then measured, so what was sent is not certified. Write a fraction as "
        'text, such as "1/3".'
    ]
    return profile


def read_strategy(
    name: str, strategy: Any, actions: int, side: str, pointer: str = ""
) -> tuple[Weights, bool]:
    """A caller's probabilities as integer weights, and whether they sum to exactly 1."""
    refusal = partial(
        InvalidInput, code="bad_strategy", pointer=pointer or pointer_to(*name.split("."))
    )
    if isinstance(strategy, str | bytes | dict) or not hasattr(strategy, "__len__"):
        raise refusal(f"{name} must be a list of probabilities")
    if len(strategy) != actions:
        raise refusal(
            f"{name} has {counted(len(strategy), 'entry', 'entries')}; "
            f"the game has {counted(actions, side)}"
        )
    values, total = [], mpq()
    for number, item in enumerate(strategy, 1):
        pulse()
        try:
            values.append(exact_value(item, _PROFILE_LIMITS))
        except BadNumber as problem:
            raise refusal(f"{name} entry {number} {problem}") from None
        if values[-1] < 0:
            raise refusal(f"{name} entry {number} is negative")
        total += values[-1]
        if total.denominator.bit_length() > _LONGEST_DENOMINATOR_BITS:
            raise refusal(f"the fractions of {name} up to entry {number} are too long to add")
    if abs(total - 1) > _SUM_TOLERANCE:
        raise refusal(f"{name} sums to {nearest_float(total):.9g}, not 1")
    return clear_denominators(values)[0], total == 1
