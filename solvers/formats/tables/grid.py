"""The cells of a table, and where each one is in the file."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from solvers.core.errors import InvalidInput
from solvers.core.labelled import folded
from solvers.formats.tables.cells import Name, StoredNumber, is_value
from solvers.interrupt import check_cancelled


class Row(NamedTuple):
    number: int  # in the file
    cells: list[str]  # without the blank ones at its end
    span: int  # with them
    blanks_above: int = 0  # the blank rows right above it
    first_column: int = 1
    unit: str = "line"
    is_underlined: bool = False

    def place(self, index: int | None = None) -> str:
        row = f"{self.unit} {self.number}"
        return row if index is None else f"{row} column {self.first_column + index}"

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    def part(self, start: int, stop: int | None = None) -> "Row":
        return self._replace(
            cells=trimmed(self.cells[start:stop]),
            span=min(self.span, stop or self.span) - start,
            first_column=self.first_column + start,
        )

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))

    @property
    def has_values(self) -> bool:
        return any(map(is_value, self.cells))


class Grid(NamedTuple):
    """One way to cut a file into cells."""

    rows: list[Row]  # none is blank
    source: str  # as in "read as …"
    options: Mapping[str, str] = {}  # the options that select it
    doubt: float = 0
    is_spaced: bool = False  # cut at spaces, so the words of a title are cells too
    is_bare: bool = False  # its syntax rules out numbers as labels, as in a pasted array
    notes: Sequence[str] = ()


def trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def rows_of(lines: Iterable[tuple[int, list[str]]], unit: str = "line") -> Iterator[Row]:
    """From each line's number and cells."""
    blanks = 0
    for number, cells in lines:
        check_cancelled()
        span = len(cells)
        if trimmed(cells):
            yield Row(number, cells, span, blanks, unit=unit)
        blanks = 0 if cells else blanks + 1


def actions_in(
    rows: Sequence[Row], columns: Sequence[int]
) -> tuple[list[tuple[str, ...]], list[list[str]]]:
    """Of a table with a line for each outcome: each line's actions, and each player's. "Ant" and
    "ant" are one action, spelt as it first was."""
    spellings: dict[str, str] = {}
    keys = [
        tuple(spellings.setdefault(folded(row.cell(at)), row.cell(at)) for at in columns)
        for row in rows
    ]
    return keys, [[*dict.fromkeys(own)] for own in zip(*keys, strict=True)]


def cell_of(value: Any) -> str:
    if isinstance(value, list):
        return "(" + ", ".join(map(cell_of, value)) + ")"
    if isinstance(value, int | float) and not isinstance(value, bool):
        is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
        return StoredNumber(repr(int(value) if is_whole else value))
    return "" if value is None else str(value).strip()


def grid_of_values(
    data: Sequence[Any], rows: list[str] | None, columns: list[str] | None, source: str
) -> Grid:
    """A table whose labels are known to be labels."""
    corner = [""] if rows else []
    lines = [(0, [*corner, *map(Name, columns)])] if columns else []
    for at, values in enumerate(data):
        check_cancelled()
        if not isinstance(values, list):
            raise InvalidInput(f"row {at + 1} is not a list of payoffs")
        cells = [cell_of(value) or "null" for value in values]
        lines.append((at + 1, [Name(rows[at]), *cells] if rows else cells))
    return Grid(list(rows_of(lines, "row")), source, is_bare=True)
