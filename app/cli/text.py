"""Text for a terminal."""

import shutil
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
    return text if len(text := str(number)) <= _LONGEST_FRACTION else _decimal(text)


def _decimal(number: str | float) -> str:
    top, _, bottom = str(number).partition("/")
    value = Decimal(top) / Decimal(bottom or 1)
    return f"{float(value) if abs(value.adjusted()) < 300 else value:.6g}"


def in_one_style(numbers: Iterable[str | float]) -> list[str]:
    """All as fractions if each is short, and otherwise all to six digits."""
    numbers = [*numbers]
    if all(isinstance(one, str) and len(one) <= _LONGEST_FRACTION for one in numbers):
        return [*map(str, numbers)]
    return [_decimal(one) if "/" in str(one) else short_fraction(one) for one in numbers]


def wrapped(start: str, terms: list[str]) -> Iterator[str]:
    """A sum that fits the terminal's width, broken only between its terms."""
    line, width = start + terms[0], shutil.get_terminal_size((100, 0)).columns
    for term in terms[1:]:
        if len(line) + len(term) + 3 > width:
            yield line
            line = "   "
        line += f" + {term}"
    yield line


def columns(rows: list[tuple[str, str]]) -> Iterator[str]:
    width = min(max((len(name) for name, _ in rows), default=0), 40)
    return (f"  {name:{width}}  {rest}" for name, rest in rows)
