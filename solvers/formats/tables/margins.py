"""The ways to frame a block: its heading, its labels, its titles and its remarks."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solvers.core.errors import counted, quoted
from solvers.formats.tables.blocks import Block
from solvers.formats.tables.cells import Name, is_gap, is_text, is_value
from solvers.formats.tables.doubt import GRAVE, MARGIN, NOTABLE, SLIGHT
from solvers.formats.tables.frame import COLUMNS, ROWS, Frame, head_and_tail
from solvers.formats.tables.grid import Grid, Row
from solvers.formats.tables.label_evidence import (
    COUNTING,
    Edge,
    doubt_as_labels,
    doubt_as_payoffs,
    order_of,
)
from solvers.formats.tables.notation import Notation

_MOST_CAPTIONS = 12
_TITLE = re.compile(r"(?i)\b(payoffs?|matrix|matrices|game|table|rates?)\b|[=:]$|^>")
_REMARK = re.compile(r"(?!(?i:inf.*|true|false|tbd)$)[^\W\d_]\D*")
_TWO_NAMES = re.compile(r"(.+?) ?(?:\\|/| vs\.? ) ?(.+)")


class _Roles(NamedTuple):
    """Which columns hold labels, payoffs and remarks."""

    outer: int | None
    label: int | None
    payoffs: range
    remarks: range

    @property
    def width(self) -> int:
        return max(self.payoffs.stop, self.remarks.stop, 1 + (self.label or 0))


def frames(block: Block, grid: Grid, notation: Notation, labels: str | None) -> Iterator[Frame]:
    above = _with_axes_named_above(block.captions[-_MOST_CAPTIONS:])
    headings: list[tuple[Row | None, list[Row], list[Row]]] = [(None, above, block.rows)]
    if above:
        headings.append((above[-1], above[:-1], block.rows))
    if len(above) > 1 and len(above[-1].cells) == 1 < len(above[-2].cells):  # an index's name
        headings.append((above[-2], [*above[:-2], above[-1]], block.rows))
    if len(block.rows) > 1 and (labels or not grid.is_bare):
        headings.append((block.rows[0], above, block.rows[1:]))
    ruled = [row.is_underlined for row in (*above[-1:], *block.rows[:3])]
    filled = {sum(map(bool, row.cells)) for row in (*above[-1:], block.rows[0])}
    is_ruled_off = bool(above) and ruled == [False, True, False, False] and len(filled) == 1
    for heading, captions, rows in headings:
        for roles in _column_roles(rows, heading, grid.is_bare and not labels):
            frame = _framed(rows, roles, heading, captions, grid)
            if frame:
                doubt = _doubt_of_labels(frame, roles, heading, notation)
                if is_ruled_off and heading is not block.rows[0]:
                    doubt += MARGIN
                yield frame.doubted(doubt + _doubt_of_titles(captions, heading, frame, roles, grid))


def _with_axes_named_above(captions: list[Row]) -> list[Row]:
    """In HTML, and under two rows of headings, pandas gives the index's name a row of its own."""
    if len(captions) < 2:
        return captions
    *rest, name = captions
    headings = [row for row in rest[-2:] if len(row.cells) > 1 and row.span == name.span]
    if len(name.cells) > 1 or name.blanks_above or headings[-1:] != rest[-1:]:
        return captions
    if len(headings) < 2 - isinstance(name.cells[0], Name):
        return captions
    outer = [row._replace(cells=["", *row.cells[1:]]) for row in headings[:-1]]
    return [*rest[: -len(headings)], name._replace(number=0), *outer, headings[-1]]


def _width(rows: Sequence[Row], heading: Row | None) -> int:
    """Blank cells at a row's end count, as far as some other row or the heading reaches."""
    usual = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    longest, reach = max(len(row.cells) for row in rows), len(heading.cells) if heading else 0
    least_span = min(row.span for row in rows)
    if reach > longest and least_span >= reach:
        return reach
    tails = (row.cells[usual:] for row in rows if len(row.cells) > usual)
    if all(map(_is_remark, (cell for tail in tails for cell in tail))):
        return longest
    return longest if longest == reach or (least_span >= longest and reach != usual) else usual


def _is_remark(cell: str) -> bool:
    return not cell or (bool(_REMARK.fullmatch(cell)) and not is_gap(cell))


def _column_roles(rows: Sequence[Row], heading: Row | None, is_bare: bool) -> Iterator[_Roles]:
    stop = width = _width(rows, heading)
    while stop > 1 and len(rows) > 1 and _are_remarks([row.cell(stop - 1) for row in rows]):
        stop -= 1
    sample = head_and_tail(rows)
    yield _Roles(None, None, range(width), range(0))
    if stop > 1 and not (is_bare and all(is_value(row.cell(0)) for row in sample)):
        yield _Roles(None, 0, range(1, stop), range(stop, width))
    first = [row.cell(0) for row in rows]
    could_be_outer = any(first) and not any(map(is_value, first))
    has_inner = not any(is_value(row.cell(1)) for row in sample) or sum(map(bool, first)) == 1
    if stop > 2 and could_be_outer and has_inner:
        yield _Roles(0, 1, range(2, stop), range(stop, width))
    are_names = all(is_text(row.cell(1)) and not is_gap(row.cell(1)) for row in rows)
    if stop > 2 and are_names and order_of([cell.rstrip(".") for cell in first]) == COUNTING:
        yield _Roles(None, 1, range(2, stop), range(stop, width))  # after a rank or an index
    last = [row.cell(width - 1) for row in rows]
    if stop == width - 1 and all(last) and len(set(last)) == len(last):
        yield _Roles(None, stop, range(stop), range(0))


def _are_remarks(cells: list[str]) -> bool:
    return any(cells) and all(map(_is_remark, cells))


def _framed(
    rows: list[Row], roles: _Roles, heading: Row | None, captions: list[Row], grid: Grid
) -> Frame | None:
    """None if the heading cannot belong to these columns."""
    row_labels, outer_rows = (
        None if at is None else [row.cell(at) for row in rows] for at in (roles.label, roles.outer)
    )
    frame = Frame(rows, roles.payoffs, (row_labels, None), (outer_rows, None))
    if heading:
        named = _under(heading, roles, grid)
        if named is None:
            return None
        top = captions[-1] if captions and not heading.blanks_above and not grid.is_spaced else None
        outer = [top.cell(at) for at in roles.payoffs] if top and any(top.cells[1:]) else None
        if outer and top and not any(top.cells[: roles.payoffs.start]):
            frame, captions = frame.but(outer=(outer_rows, outer)), captions[:-1]
        frame = frame.but(labels=(row_labels, named[1]), corner=named[0])
    if roles.remarks:
        frame = frame.doubted(
            0, f"The words from {rows[0].place(roles.remarks[0])} down are remarks."
        )
    titles = [row.text for row in reversed(captions)]
    if both := _TWO_NAMES.fullmatch(frame.corner[:200]):
        frame = frame.but(players=(both[1], both[2]))
    elif frame.corner:
        titles.insert(0, frame.corner)
    return frame.but(
        titles=tuple(titles),
        mistake=_unfilled(heading, captions, frame, grid) or _ragged(rows, roles),
    )


def _under(heading: Row, roles: _Roles, grid: Grid) -> tuple[str, list[str]] | None:
    """The corner, and a name for each column of payoffs."""
    cells, payoffs, width = heading.cells, roles.payoffs, roles.width
    if len(cells) == 1 and (width > 2 or grid.is_spaced or (payoffs.start and heading.span == 1)):
        return None
    if payoffs.start and len(cells) == len(payoffs) and all(cells):
        return "", cells
    if payoffs.stop - (not cells[0] or heading.span >= width) <= len(cells) <= width:
        corner = "" if roles.label is None else heading.cell(roles.label) or heading.cell(0)
        return corner, [heading.cell(at) for at in payoffs]
    names = cells[1:] if payoffs.start and 2 * len(cells) == len(payoffs) + 2 else cells
    if 2 * len(names) == len(payoffs) and all(names) and (payoffs.start or not grid.is_spaced):
        return "", [name for one in names for name in (one, "")]  # each over two columns
    return None


def _unfilled(heading: Row | None, captions: list[Row], frame: Frame, grid: Grid) -> str:
    """A word alone under the heading is a row with no payoffs, unless pandas put it there."""
    for row in captions[-1:] if heading else ():
        is_axis_name = grid.is_spaced and row.text not in (frame.labels[COLUMNS] or ())
        if heading and row.number > heading.number and not is_axis_name:
            return f"{row.place()} has no payoffs: {quoted(row.text)}"
    return ""


def _ragged(rows: Sequence[Row], roles: _Roles) -> str:
    payoffs, width = roles.payoffs, roles.width
    for at, row in enumerate(rows):
        ends_on_diagonal = at + 1 == len(rows) == len(payoffs) and row.span == payoffs.stop - 1
        if len(row.cells) > width or (row.span < payoffs.stop and not ends_on_diagonal):
            name = f" ({quoted(row.cell(0))})" if roles.label == 0 else ""
            other = next((r for r in rows if len(r.cells) == payoffs.stop), None)
            return (
                f"{row.place()}{name} has {counted(len(row.cells) - payoffs.start, 'payoff')}; "
                f"{other.place() if other else 'the heading'} has {len(payoffs)}"
            )
    return ""


def _doubt_of_labels(frame: Frame, roles: _Roles, heading: Row | None, notation: Notation) -> float:
    inside = [cell for _, _, cell in frame.sample()]
    is_short = heading is None or (len(heading.cells) == len(roles.payoffs) and all(heading.cells))
    corner, doubt = None if is_short else frame.corner, 0.0
    for axis in (ROWS, COLUMNS):
        own, facing = frame.labels[axis], frame.labels[1 - axis]
        if own is None:
            if facing and len(facing) > 1:
                doubt += doubt_as_payoffs(facing[0], facing[1:], frame.line(1 - axis, 0))
            continue
        names = [label for label in own if label]
        edge = Edge(names, facing, corner, inside, frame.shape[0] == frame.shape[1])
        cost = doubt_as_labels(edge, notation) if names else GRAVE
        is_ruled_off = axis == COLUMNS and heading and heading.is_underlined and order_of(names)
        doubt += min(cost, SLIGHT) if is_ruled_off and cost == GRAVE else cost
    are_labels_last = roles.label is not None and roles.label > roles.payoffs.start
    return doubt + NOTABLE if are_labels_last else doubt


def _doubt_of_titles(
    captions: list[Row], heading: Row | None, frame: Frame, roles: _Roles, grid: Grid
) -> float:
    """A heading must not pass for a title, nor a title for a heading."""
    if heading and not heading.has_values:
        return NOTABLE if grid.is_spaced and _TITLE.search(heading.text) else 0
    if outer := frame.outer[COLUMNS]:
        return GRAVE if all(outer) and len(set(outer)) == len(outer) else 0  # that is the heading
    if not captions:
        return 0
    last, width = captions[-1], roles.payoffs.stop
    if len(last.cells) == 1:
        is_under_heading = len(captions) > 1 and len(captions[-2].cells) >= width - 1
        is_label = (
            roles.label == 0 and not last.blanks_above and not isinstance(last.cells[0], Name)
        )
        return 2 * GRAVE if is_under_heading and is_label and width > 2 else 0
    longest_title = width + 99 if grid.is_spaced else width
    if _TITLE.search(last.text) and last.cells[0] and len(last.cells) < longest_title:
        return 0
    if grid.is_spaced and last.cells[0]:
        if len(last.cells) in (width, len(roles.payoffs)) and len(roles.payoffs) > 2:
            return MARGIN
        return SLIGHT if len(last.cells) != width - 1 or roles.label == 0 else 0
    is_named = sum(map(is_text, last.cells)) > 1
    if is_named and width < len(last.cells) <= frame.rows[0].span:
        return 2 * GRAVE  # it names columns that are there, and blank
    could_head = len(last.cells) >= width - 1 or not frame.rows[0].blanks_above
    return MARGIN if is_named and could_head else 0
