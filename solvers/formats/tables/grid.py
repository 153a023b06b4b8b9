"""The cells of a table, and where each one is in the file."""

import re
from typing import NamedTuple

# Loose on purpose: a spoilt payoff should get an error, not pass for a label.
_VALUE = re.compile(r"[\d\s.,;/()\[\]'’+\-−‒–—﹣－]*+(?:(?<=[\d.,])[eE][\d\s.,;/()\[\]+\-−eE]++)?")
_NO_NUMBER = re.compile(r"[+-]?(nan|inf|infinity)|#N/A|#[A-Z/0]+[!?]", re.IGNORECASE)


class Stored(str):
    """A number that a workbook stored as one, so that no locale applies to it."""


class Row(NamedTuple):
    number: int  # in the file
    cells: list[str]
    first_column: int = 1
    sheet: str = ""

    def place(self, index: int | None = None) -> str:
        row = f"{self.sheet} row {self.number}" if self.sheet else f"line {self.number}"
        return row if index is None else f"{row} column {self.first_column + index}"

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    def part(self, start: int, stop: int | None = None) -> "Row":
        cells = self.cells[start:stop]
        return self._replace(cells=trimmed(cells), first_column=self.first_column + start)

    @property
    def has_values(self) -> bool:
        return any(map(is_value, self.cells))


def trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_value(cell: str) -> bool:
    """Whether a cell is meant as one or two payoffs, well formed or not."""
    if _VALUE.fullmatch(cell):
        return any(map(str.isdigit, cell))
    return bool(_NO_NUMBER.fullmatch(cell))
