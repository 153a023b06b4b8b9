"""Checking a profile that came from anywhere."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from gmpy2 import mpq

from solvers.games.errors import InvalidInput, counted, pointer_to, quoted
from solvers.games.game import Game
from solvers.games.limits import Limits
from solvers.games.literals import BadNumber, clear_denominators, exact_value, nearest_float
from solvers.games.matrix import is_list
from solvers.games.names import distinct
from solvers.games.profile import Profile, Weights, label_profile
from solvers.interrupt import pulse
from solvers.proof.exact_measures import measure_exactly

# The fractions of a certificate are about k times as long as the payoffs.
_PROFILE_LIMITS = Limits(max_digits=200_000)
_LONGEST_DENOMINATOR_BITS = 1_000_000
_SUM_TOLERANCE = mpq(1, 10**6)


def verify_pair(game: Game, x: Any, y: Any) -> Profile:
    x_weights, x_sums_to_one = read_strategy("x", x, game.shape[0], "row")
    y_weights, y_sums_to_one = read_strategy("y", y, game.shape[1], "column")
    profile = measure_exactly(game, x_weights, y_weights, "caller")
    rescaled = ["x"] * (not x_sums_to_one) + ["y"] * (not y_sums_to_one)
    profile = as_rescaled(profile, rescaled) if rescaled else profile
    return label_profile(profile, game.row_labels, game.column_labels)


def as_rescaled(profile: Any, strategies: list[str], **withdrawn: Any) -> Any:
    profile = replace(profile, certified=False, **withdrawn)
    vars(profile)["notes"] = [
        f"The probabilities of {' and '.join(strategies[:3])} do not add up to exactly 1. They "
        "were rescaled and then measured, so what was sent is not certified. Write a fraction as "
        'text, such as "1/3".'
    ]
    return profile


def listed_as(
    name: str, given: Any, keys: Sequence[str], noun: str, pointer: str, absent: Any = None
) -> Any:
    """A caller's list with an entry for each key, or a mapping from the keys, as a list."""
    refusal = partial(InvalidInput, code="bad_strategy", pointer=pointer)
    if isinstance(given, Mapping):
        keys = distinct(keys)
        if unknown := given.keys() - {*keys}:
            raise refusal(f"{name} has {quoted(next(iter(unknown)))}, which is no {noun}")
        if absent is None and (lacking := [key for key in keys if key not in given]):
            raise refusal(f"{name} lacks the {noun} {quoted(lacking[0])}")
        return [given.get(key, absent) for key in keys]
    if not is_list(given):
        raise refusal(f"{name} must be a list, with an entry for each {noun}")
    if len(given) != len(keys):
        raise refusal(
            f"{name} has {counted(len(given), 'entry', 'entries')}; it needs one for each "
            f"{noun}, {len(keys)}"
        )
    return given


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
