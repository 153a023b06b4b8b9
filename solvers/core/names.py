"""The names of actions."""

import sys
from collections.abc import Sequence

Labels = list[str] | None
SIDES = ("row", "column")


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
