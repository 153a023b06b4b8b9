"""A table seen as records, of which only a sample is ever held."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from solvers.core.errors import InvalidInput, counted, quoted
from solvers.formats.tables.cells import INVISIBLE, is_text, is_value
from solvers.formats.tables.grid import Grid, cell_of
from solvers.formats.tables.headings import is_draw, is_outcome_word

Cells = Sequence[Any]
Chunks = Iterator[Iterable[tuple[Any, ...]]]
MOST_COLUMNS, SAMPLED, CHUNK = 400, 1000, 2048
MOST_HELD = 2**17  # different records, counted before they are scored
_MOST_TITLES = 12
_REMARK = re.compile(r"(?i)\s*(#[ #]|//|(source|note)s?[:.])")


class Records(NamedTuple):
    names: Sequence[str]  # of the columns; blank without a heading
    sample: Sequence[Sequence[str]]  # spread over the whole log
    picked: Callable[[Sequence[int]], Chunks]  # every record's cells in some columns
    place: Callable[[int], str]  # of the record at a position
    source: str  # as in "read as …"
    options: Mapping[str, str] = {}  # those that it obeys
    titles: Sequence[str] = ()
    # As `picked`, but a chunk may map each different record to how often it comes.
    counted: Callable[[Sequence[int]], Chunks] | None = None


class Header(NamedTuple):
    start: int  # the first row that is a record
    names: list[str]
    titles: list[str]
    regularity: float  # the share of rows that have its width


def text_of(cell: Any) -> str:
    text = cell_of(cell)
    return text if text.isascii() else text.strip(INVISIBLE)


def spread_over(count: int) -> range:
    """Positions for a sample. An odd stride does not fall in step with alternate records."""
    return range(0, count, count // SAMPLED | 1)


def in_memory(
    names: Sequence[str], rows: Sequence[Cells], place: Callable[[int], str], source: str
) -> Records:
    def picked(columns: Sequence[int]) -> Chunks:
        for start in range(0, len(rows), CHUNK):
            chunk = of_one_width(rows[start : start + CHUNK], len(names), place, start)
            yield map(itemgetter(*columns), chunk)

    sample = (rows[at] for at in spread_over(len(rows)))
    return Records(names, sample_of(sample, names), picked, place, source)


def sample_of(rows: Iterable[Cells], names: Sequence[str]) -> list[list[str]]:
    texts = ([*map(text_of, row)] for row in rows if len(row) == len(names))
    return [row for row in texts if any(row) and row != names]


def of_one_width(
    chunk: Sequence[Cells], width: int, place: Callable[[int], str], start: int
) -> Sequence[Cells]:
    """A blank line or a remark becomes a blank record, so that the others keep their positions."""
    if set(map(len, chunk)) == {width}:
        return chunk
    rows = []
    for at, row in enumerate(chunk, start):
        if len(row) != width and (not any(map(cell_of, row)) or _REMARK.match(str(row[0]))):
            row = [""] * width
        if len(row) < width or any(map(cell_of, row[width:])):
            raise InvalidInput(f"{place(at)} has {counted(len(row), 'cell')}; others have {width}")
        rows.append(row)
    return rows


def records_of_grid(grid: Grid) -> Records | None:
    if not grid.rows or grid.rows[-1].span > MOST_COLUMNS:
        return None
    padded = [[*row.cells, *[""] * (row.span - len(row.cells))] for row in grid.rows]
    if not (header := header_of(padded[:SAMPLED])):
        return None
    body, rows = grid.rows[header.start :], padded[header.start :]
    records = in_memory(header.names, rows, lambda at: body[at].place(), grid.source)
    return records._replace(options=grid.options, titles=header.titles)


def header_of(rows: Sequence[Sequence[str]]) -> Header | None:
    """From the first rows. None unless most have one width."""
    widths = Counter(len(row) for row in rows if any(row) and not _REMARK.match(row[0]))
    if not widths:
        return None
    width = max(widths, key=lambda one: (widths[one], one))
    regularity = widths[width] / widths.total()
    if not 1 < width <= MOST_COLUMNS or regularity < 0.5:
        return None
    titles: list[str] = []
    for at, row in enumerate(rows[:_MOST_TITLES]):
        filled = [*filter(None, row)]
        is_full = len(row) == width and len(filled) > 1
        below = rows[at + 1] if at + 1 < len(rows) else ()
        is_group = not all(row[1:]) and not any(map(is_value, row)) and len(below) == width
        if is_group and all(below[1:]) and _is_heading(below, rows[at + 2 :]):
            filled = [" ".join(filled)]  # it heads groups of the headings below
        elif is_full and not (filled[0].startswith(("# ", "//"))):
            is_headed = _is_heading(row, rows[at + 1 :])
            return Header(at + is_headed, [*row] if is_headed else [""] * width, titles, regularity)
        if len(filled) == len(row) == width - 1 > 1 and not any(map(is_value, row)):
            return Header(at + 1, ["", *row], titles, regularity)  # R leaves its row names unheaded
        if len(filled) > 1 and not _REMARK.match(filled[0]):
            return None
        if filled:
            titles.append(quoted(" ".join(filled)))
    return None


def _is_heading(row: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """A heading's names come up again only as sides that won, or in the heading repeated."""
    names = set(filter(None, row))
    if any(map(is_value, row)) or len(names) < sum(map(bool, row)):
        return False
    columns = [*zip(*(one for one in below if one != row and len(one) == len(row)), strict=True)]
    for name, column in zip(row, columns, strict=False):
        if is_text(name) and not is_draw(name) and all(map(is_value, column[:20])):
            return True
    for at, column in enumerate(columns):
        values = set(filter(None, column))
        are_sides = row[at] not in values and all(map(is_outcome_word, values - names))
        if values & names and not (are_sides and len(row) > 2):
            return False
    return True
