"""Text for a terminal."""

import shutil
import sys
from collections.abc import Iterable, Iterator


def printable(label: str) -> str:
    """A label must not move the cursor or start a line of its own."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in label)


def shortened(label: str, longest: int) -> str:
    name = printable(label)
    return name if len(name) <= longest else name[: longest - 1] + "…"


def print_lines(lines: Iterable[str]) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    print("\n".join(map(printable, lines)).encode(encoding, "backslashreplace").decode(encoding))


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
