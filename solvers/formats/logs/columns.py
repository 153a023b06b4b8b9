"""What each column of a log holds, going by the sample."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from solvers.core.errors import InvalidInput, quoted
from solvers.core.labelled import folded
from solvers.core.lazy import lazy
from solvers.formats.logs.records import Records
from solvers.formats.tables.cells import StoredNumber, is_value
from solvers.formats.tables.headings import FLAGS, topic_of
from solvers.formats.tables.notation import PAIRS, approximately

_MOST = 0.75  # of a column's cells must fit, so that one bad cell gets an error of its own
_BLANK = re.compile(r"(?i)|-{1,3}|[–—?]|nan|nat|n/?a|<na>|none|null")
DASHED = re.compile(r"([\d.,/½]{1,9}) ?[-–—:] ?([\d.,/½]{1,9})(?: ?[-–] ?(\d{1,9}))?")


def is_blank(cell: str) -> bool:
    return bool(_BLANK.fullmatch(cell))


def is_nameless(cell: str) -> bool:
    """Stricter than `is_blank`, since an entrant may be called None."""
    return cell in ("", "-", "<NA>") or (isinstance(cell, StoredNumber) and cell == "nan")


def mostly(fits: Iterable[object]) -> bool:
    marks = [*map(bool, fits)]
    return bool(marks) and sum(marks) >= min(_MOST * len(marks), max(len(marks) - 1, 2))


class Column:
    def __init__(self, records: Records, at: int) -> None:
        self.at, self.name, self._records = at, records.names[at], records
        self.topic = topic_of(self.name)

    @property
    def reference(self) -> str:
        """How an option names it."""
        is_clear = "," not in self.name and not self.name.isdigit()
        is_own = self.name and self._records.names.count(self.name) == 1
        return self.name if is_clear and is_own else str(self.at + 1)

    def __str__(self) -> str:
        return quoted(self.name) if self.name else f"column {self.at + 1}"

    @lazy
    def cells(self) -> list[str]:
        return [row[self.at] for row in self._records.sample]

    @lazy
    def keys(self) -> list[str]:
        return [*map(folded, self.cells)]

    @lazy
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if not is_blank(cell)]

    @lazy
    def distinct(self) -> set[str]:
        return set(self.keys) - {""}

    @lazy
    def repeats(self) -> bool:
        return len(self.distinct) < sum(map(bool, self.keys))

    @lazy
    def is_text(self) -> bool:
        """Whether it holds names, of which a few may be numbers."""
        some = self.cells[:: len(self.cells) // 40 + 1]
        return 2 * sum(bool(cell) and not is_value(cell) for cell in some) > len(some) and any(
            any(map(str.isalpha, cell)) and not is_blank(cell) for cell in some
        )

    @lazy
    def numbers(self) -> list[float | None]:
        return [FLAGS.get(cell.lower(), approximately(cell)) for cell in self.cells]

    @lazy
    def values(self) -> set[float]:
        """Empty unless the column holds numbers."""
        pairs = zip(self.cells, self.numbers, strict=True)
        fits = mostly(number is not None for cell, number in pairs if not is_blank(cell))
        return {number for number in self.numbers if fits and number is not None}

    @lazy
    def may_hold_pairs(self) -> bool:
        """Whether each cell could be two payoffs, as 1,4 could."""
        return all("," in cell and PAIRS.read(cell) for cell in self.filled)

    @lazy
    def are_counts(self) -> bool:
        return bool(self.values) and all(value >= 0 and value % 1 == 0 for value in self.values)

    @lazy
    def are_flags(self) -> bool:
        return bool(self.values) and mostly(
            number in (0, 0.5, 1) for number in self.numbers if number is not None
        )

    @lazy
    def is_numbering(self) -> bool:
        """Whether it counts the records, as an index does."""
        if not (self.are_counts and len(self.values) == len(self.cells) > 2):
            return False
        steps = {b - a for a, b in pairwise(one or 0 for one in self.numbers)}
        return min(steps) > 0 and (steps == {1} or len(self.cells) > 30)


def columns_named(references: str, columns: Sequence[Column], option: str) -> list[Column | None]:
    """By heading, or else by number. A blank stands for no column."""
    found: list[Column | None] = []
    for name in map(str.strip, references.split(",")):
        matches = [column for column in columns if column.name == name]
        matches = matches or [column for column in columns if folded(column.name) == folded(name)]
        matches = matches or [column for column in columns if str(column.at + 1) == name]
        if name and len(matches) != 1:
            known = ", ".join(map(str, columns[:12]))
            count = "more than one column" if matches else "no column"
            raise InvalidInput(f"`{option}`: {count} is called {quoted(name)}; there are {known}")
        found.append(matches[0] if name else None)
    return found
