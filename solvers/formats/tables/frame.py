"""A block as one reading has it: which cells are payoffs, and what the others are."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from solvers.core.labelled import positions
from solvers.core.names import Labels
from solvers.formats.tables.grid import Row

T = TypeVar("T")
ROWS, COLUMNS = 0, 1
_FIRST, _LAST = 12, 4


@dataclass(frozen=True)
class Frame:
    rows: Sequence[Row]
    columns: Sequence[int]  # the positions in a row that hold payoffs
    labels: tuple[Labels, Labels] = (None, None)
    outer: tuple[Labels, Labels] = (None, None)  # a second line of labels, further out
    corner: str = ""
    titles: tuple[str, ...] = ()  # nearest first
    payoff_column: str = ""  # its heading, if the cells came from a list
    players: tuple[str, str] = ("", "")
    doubt: float = 0
    notes: tuple[str, ...] = ()
    mistake: str = ""  # what is wrong with the table, if this reading is right

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def start(self) -> str:
        return self.rows[0].place(self.columns[0])

    def but(self, **changes: Any) -> "Frame":
        return replace(self, **changes)

    def doubted(self, doubt: float, *notes: str) -> "Frame":
        return self.but(doubt=self.doubt + doubt, notes=self.notes + notes)

    def only(self, axis: int, kept: Sequence[int], labels: Labels = None) -> "Frame":
        """Some of its rows or columns, under other labels if those are given."""
        own = self.labels[axis]
        named = on_axis(self.labels, axis, labels or (own and [own[at] for at in kept]))
        frame = self.but(labels=named, outer=on_axis(self.outer, axis, None))
        if axis == ROWS:
            return frame.but(rows=[self.rows[at] for at in kept])
        return frame.but(columns=[self.columns[at] for at in kept])

    def cell(self, row: int, column: int) -> str:
        return self.rows[row].cell(self.columns[column])

    def line(self, axis: int, at: int) -> list[str]:
        if axis == ROWS:
            return [self.rows[at].cell(column) for column in self.columns]
        return [row.cell(self.columns[at]) for row in self.rows]

    def sample(self) -> Iterator[tuple[int, int, str]]:
        """Cells enough to weigh a reading. The one that is taken has every cell checked."""
        for row in head_and_tail(range(len(self.rows))):
            for column in head_and_tail(range(len(self.columns))):
                yield row, column, self.cell(row, column)

    def diagonal(self) -> list[int] | None:
        """The column in which each row meets itself, if the table could be one of matchups."""
        if len(self.rows) != len(self.columns):
            return None
        return positions(*self.labels) or list(range(len(self.rows)))


def head_and_tail(items: Sequence[T]) -> Sequence[T]:
    return items if len(items) <= _FIRST + _LAST else [*items[:_FIRST], *items[-_LAST:]]


def on_axis(pair: tuple[T, T], axis: int, item: T) -> tuple[T, T]:
    return (item, pair[1]) if axis == ROWS else (pair[0], item)
