"""Text for a terminal."""

import sys
from collections.abc import Iterable, Iterator
from decimal import Decimal

_LONGEST_FRACTION = 15


def printable(label: str) -> str:
    """A label must not move the cursor or start a line of its own."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in label)


def shortened(label: str, longest: int) -> str:
    name = printable(label)
    return name if len(name) <= longest else name[: longest - 1] + "…"


def print_lines(lines: Iterable[str]) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    print("\n".join(map(printable, lines)).encode(encoding, "backslashreplace").decode(encoding))


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def short_fraction(number: str | float) -> str:
    """A short fraction as it is, and anything else to six digits."""
    if isinstance(number, float):
        return f"{number:.6g}"
    top, _, bottom = (text := str(number)).partition("/")
    return text if len(text) <= _LONGEST_FRACTION else f"{Decimal(top) / Decimal(bottom or 1):.6g}"


def columns(rows: list[tuple[str, str]]) -> Iterator[str]:
    width = min(max((len(name) for name, _ in rows), default=0), 40)
    return (f"  {name:{width}}  {rest}" for name, rest in rows)
