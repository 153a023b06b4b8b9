"""Reading the strategies that a caller gives."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from gmpy2 import mpq

from solvers.core.errors import InvalidInput, counted, pointer_to, quoted
from solvers.core.limits import Limits
from solvers.core.literals import BadNumber, clear_denominators, exact_value, nearest_float
from solvers.core.matrix import is_list
from solvers.core.names import distinct
from solvers.core.profile import Profile, amended
from solvers.core.rationals import Weights
from solvers.interrupt import check_cancelled

# The fractions of a certificate are about k times as long as the payoffs.
PROFILE_LIMITS = Limits(max_digits=200_000)
_LONGEST_DENOMINATOR_BITS = 1_000_000
_SUM_TOLERANCE = mpq(1, 10**6)


def as_rescaled(profile: Profile, strategies: list[str], **withdrawn: Any) -> Profile:
    note = (
        f"The probabilities of {' and '.join(strategies[:3])} do not add up to exactly 1. They "
        "were rescaled and then measured, so what was sent is not certified. Write a fraction as "
        'text, such as "1/3".'
    )
    return amended(profile, certified=False, radius=None, notes=[note], **withdrawn)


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
        check_cancelled()
        try:
            values.append(exact_value(item, PROFILE_LIMITS))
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
