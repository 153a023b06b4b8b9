"""Actions and numbers, as a person reads them."""

import sys
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from gmpy2 import mpq, mpz

Labels = list[str] | None
SIDES = ("row", "column")
_LONGEST_FRACTION = 15


def name_of(labels: Labels, side: str, action: int) -> str:
    return labels[action] if labels else f"{side} {action + 1}"


def distinct(labels: Sequence[str], longest: int = sys.maxsize) -> list[str]:
    """A label that repeats gets its position too, and is cut if that would pass `longest`."""
    seen: dict[str, None] = {}
    for number, label in enumerate(labels, 1):
        name, mark = label, ""
        while name in seen:
            mark += f" ({number})"
            name = label[: longest - len(mark)] + mark
        seen[name] = None
    return [*seen]


def keyed(labels: Sequence[str] | None, values: Sequence[float]) -> dict[Any, float]:
    return dict(zip(distinct(labels) if labels else range(len(values)), values, strict=True))


def short_text(number: Any) -> str:
    """A short fraction as it is, and anything else to six digits."""
    if isinstance(number, float):
        return f"{number:.6g}"
    exact = mpq(number)
    if len(text := str(exact)) <= _LONGEST_FRACTION:
        return text
    top, bottom = (Decimal(str(mpz(part))) for part in (exact.numerator, exact.denominator))
    return f"{top / bottom:.6g}"
