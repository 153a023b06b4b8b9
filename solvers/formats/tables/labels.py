"""Telling a block's labels from its payoffs."""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple, NoReturn

from solvers.formats.tables.grid import Row, is_value
from solvers.formats.tables.notation import has_pairs, is_surely_pair
from solvers.games.errors import InvalidInput, counted, quoted

_CORNER_WORDS = re.compile(
    r"id|#|no\.?|index|rows?|names?|labels?|strateg(y|ies)|actions?|player.*|.*\\.*|.* / .*",
    re.IGNORECASE | re.DOTALL,
)
_UNIT = re.compile(
    r"[-–—=_:$€£%]*|\(.*\)|\[.*\]"
)  # a row of these is a rule, or the columns' units
_REMARK = re.compile(r"(?!(?i:n/?a|null|none|nan|inf.*|true|false|tbd)$)[^\W\d_]\D+|")
_SUMMARY_WORDS = {"total", "totals", "sum", "average", "mean"}


class Block(NamedTuple):
    captions: list[Row]  # the rows of text above it
    rows: list[Row]  # the rows with numbers in them


class Labelled(NamedTuple):
    name: str
    row_labels: list[str] | None
    column_labels: list[str] | None
    payoffs: list[Row]


def split_labels(block: Block, labels: str | None) -> Labelled:
    captions = [row for row in block.captions if not all(map(_UNIT.fullmatch, row.cells))]
    rows = block.rows
    width = max(len(row.cells) for row in rows)
    heading = captions[-1] if captions and _could_head(captions[-1], width) else None
    if labels is None and _has_labels_last(rows, width):
        rows = [_last_cell_first(row, width) for row in rows]
        heading = heading and _last_cell_first(heading, width)
    has_column, has_row = labels in ("rows", "both"), labels in ("columns", "both")
    if labels is None:
        has_row = heading is not None or _first_row_is_labels(rows)
    if has_row and heading is None:
        heading, *rows = rows
    if not rows:
        raise InvalidInput(f"there are labels on {block.rows[0].place()}, but no payoffs below")
    if labels is None:
        has_column = _first_column_is_labels(heading, rows)
    # In a labelled table, a last column with nothing but words in it is remarks.
    remarks = [row.cell(width - 1) for row in rows]
    has_remarks = (
        has_column and len(rows) > 1 and width > 2 and all(map(_REMARK.fullmatch, remarks))
    )
    stop = width - 1 if has_remarks and any(remarks) else None
    payoffs, heading = (
        [row.part(has_column, stop) for row in rows],
        heading and heading.part(0, stop),
    )
    _check_rectangular(payoffs)
    row_labels = [row.cell(0) for row in rows] if has_column else None
    column_labels = (
        _names(heading, has_column, len(payoffs[0].cells)) if heading and has_row else None
    )
    for last in () if labels else (row_labels, column_labels):
        if last and last[-1].lower() in _SUMMARY_WORDS:
            raise InvalidInput(
                f"the last label, {quoted(last[-1])}, looks like a summary and not an action; "
                "remove it, or set the labels option to keep it"
            )
    titles = [row for row in captions if not heading or row.number != heading.number]
    return Labelled("".join(titles[-1].cells) if titles else "", row_labels, column_labels, payoffs)


def _has_labels_last(rows: Sequence[Row], width: int) -> bool:
    names = {row.cell(width - 1) for row in rows}
    are_words = all(name and _REMARK.fullmatch(name) for name in names)
    return are_words and len(names) == len(rows) > 1 and all(is_value(row.cell(0)) for row in rows)


def _last_cell_first(row: Row, width: int) -> Row:
    cells = [row.cell(width - 1), *row.cells[: width - 1]]
    return row._replace(cells=cells, first_column=row.first_column - 1)


def _could_head(row: Row, width: int) -> bool:
    """A title has one cell; a heading has one for each column, with or without a corner."""
    named = sum(map(bool, row.cells))
    return len(row.cells) in (width, width - 1) and (named > 1 or len(row.cells) == width <= 2)


def _names(heading: Row, has_corner: bool, width: int) -> list[str]:
    names = heading.cells[has_corner and len(heading.cells) > width :]
    if len(names) != width:
        raise InvalidInput(
            f"{heading.place()} names {counted(len(names), 'column')}; the payoffs have {width}"
        )
    return names


def _counts(cells: Sequence[str], first: int) -> bool:
    return all(cell == str(number) for number, cell in enumerate(cells, first))


def _is_scale(cells: Sequence[str]) -> bool:
    """Two or more numbers that rise in equal steps, as prices or positions do."""
    try:
        numbers = [float(cell.replace(",", ".")) for cell in cells]
    except ValueError:
        return False
    steps = {round(b - a, 9) for a, b in itertools.pairwise(numbers)}
    return len(steps) == 1 and steps.pop() > 0


def _first_row_is_labels(rows: Sequence[Row]) -> bool:
    """It has at least one number in it."""
    first, column = rows[0], [row.cell(0) for row in rows[1:]]
    if not column:
        return False
    corner, rest = first.cell(0), first.cells[1:]
    if has_pairs(rows[1:]) and not has_pairs([first]):
        return True
    if is_value(corner):
        if len(rest) > 1 and len(column) > 1 and _counts(first.cells, 0):
            _ask(first, "the first row", "columns", "none")
        return False
    if not any(map(is_value, column)):
        return not corner or bool(_CORNER_WORDS.fullmatch(corner) and _is_scale(rest))
    shortest = 3 if corner or not all(_counts(c, 0) or _counts(c, 1) for c in (rest, column)) else 1
    if not all(_is_scale(cells) and len(cells) >= shortest for cells in (rest, column)):
        raise InvalidInput(
            f"{first.place(0)} is {quoted(corner) if corner else 'empty'}, not a number; "
            "set labels=both if the first row and column are labels"
        )
    return True


def _first_column_is_labels(heading: Row | None, rows: Sequence[Row]) -> bool:
    column, width = [row.cell(0) for row in rows], len(rows[0].cells)
    if width == 1:
        return False
    if not any(map(is_value, column)) or (has_pairs(rows) and not any(map(is_surely_pair, column))):
        return True
    if heading and (not heading.cell(0) or heading.has_values or len(heading.cells) < width):
        return True
    choices = ("both", "columns") if heading else ("rows", "none")
    if text := next((row for row in rows if row.cell(0) and not is_value(row.cell(0))), None):
        raise InvalidInput(
            f"{text.place(0)} is {quoted(text.cell(0))}, not a number; "
            f"set labels={choices[0]} if the first column is labels"
        )
    numbered = width > 2 and (_counts(column, 0) or _counts(column, 1))
    if heading:
        doubtful = _CORNER_WORDS.fullmatch(heading.cell(0)) or (numbered and len(rows) > 1)
        doubtful = doubtful or (width > 2 and len(rows) > 2 and _is_scale(column))
    else:
        doubtful = numbered and len(rows) > 2
    if doubtful:
        _ask(rows[0], "the first column", *choices)
    return False


def _ask(row: Row, what: str, if_labels: str, if_payoffs: str) -> NoReturn:
    raise InvalidInput(
        f"{what}, from {row.place(0)}, is ambiguous; set labels={if_labels} if it is labels, "
        f"or labels={if_payoffs} if it is payoffs"
    )


def _check_rectangular(rows: Sequence[Row]) -> None:
    width = len(rows[0].cells)
    for row in rows:
        if not row.cells or "" in row.cells:
            raise InvalidInput(f"{row.place([*row.cells, ''].index(''))} is empty")
        if len(row.cells) != width:
            raise InvalidInput(
                f"{row.place()} has {counted(len(row.cells), 'payoff')}; "
                f"{rows[0].place()} has {width}"
            )
