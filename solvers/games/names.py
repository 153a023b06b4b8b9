"""Actions and numbers, as a person reads them."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from gmpy2 import mpq, mpz

Labels = list[str] | None
SIDES = ("row", "column")
_LONGEST_FRACTION = 15


def name_of(labels: Labels, side: str, action: int) -> str:
    return labels[action] if labels else f"{side} {action + 1}"


def keyed(labels: Labels, values: Sequence[float]) -> dict[Any, float]:
    """A label that repeats gets its position too, so that no value is lost."""
    named: dict[Any, float] = {}
    for action, value in enumerate(values):
        key: Any = labels[action] if labels else action
        while key in named:
            key += f" ({action + 1})"
        named[key] = value
    return named


def short_text(number: Any) -> str:
    """A short fraction as it is, and anything else to six digits."""
    if isinstance(number, float):
        return f"{number:.6g}"
    exact = mpq(number)
    if len(text := str(exact)) <= _LONGEST_FRACTION:
        return text
    top, bottom = (Decimal(str(mpz(part))) for part in (exact.numerator, exact.denominator))
    return f"{top / bottom:.6g}"
