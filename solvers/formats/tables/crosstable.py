"""A tournament's crosstable, whose columns are numbered after its rows."""

from collections.abc import Sequence

from solvers.core.errors import quoted
from solvers.formats.tables.blocks import Block
from solvers.formats.tables.cells import is_gap, is_text
from solvers.formats.tables.frame import Frame
from solvers.formats.tables.grid import Row

_NAMES = ("name", "player", "team", "engine", "agent", "model", "deck", "bot", "program")


def crosstable(block: Block) -> Frame | None:
    """Its ranks, scores and ratings are no actions, and its names label both sides."""
    heading, *rows = block.rows
    cells, count = [cell.rstrip(".").lstrip("0") for cell in heading.cells], len(rows)
    start = cells.index("1") if "1" in cells else 0
    if not start or count < 2 or cells[start : start + count] != [*map(str, range(1, count + 1))]:
        return None
    # Spaces may have made one heading of "No Player".
    found = (_crossed(heading, rows, start + shift, shift) for shift in (0, 1))
    frame = None if str(count + 1) in cells else next(filter(None, found), None)
    return frame and frame.but(titles=tuple(row.text for row in reversed(block.captions)))


def _crossed(heading: Row, rows: list[Row], start: int, shift: int) -> Frame | None:
    columns, rows = range(start, start + len(rows)), _in_numbered_order(rows, start)
    others = [at for at in range(max(len(row.cells) for row in rows)) if at not in columns]
    named = [at for at in range(start) if _are_names([row.cell(at) for row in rows])]
    is_crossed = all(is_gap(row.cell(at)) for row, at in zip(rows, columns, strict=True))
    if not named or len(others) < 2 or not is_crossed:
        return None
    titles = {at: heading.cell(max(at - shift, 0)) for at in others}
    label = next((at for at in named if titles[at].lower() in _NAMES), named[0])
    names = [row.cell(label) for row in rows]
    unused = ", ".join(quoted(titles[at]) for at in others[:8] if at != label)
    note = f"The numbered columns of the crosstable took their rows' names. Left out: {unused}."
    return Frame(rows, columns, (names, names), notes=(note,))


def _are_names(cells: Sequence[str]) -> bool:
    return all(map(is_text, cells)) and len(set(cells)) == len(cells)


def _in_numbered_order(rows: list[Row], start: int) -> list[Row]:
    """Rows that are sorted by score may keep the numbers that the columns go by."""
    for at in range(start):
        numbered = {row.cell(at).rstrip("."): row for row in rows}
        ordered = [numbered.get(str(number)) for number in range(1, len(rows) + 1)]
        if all(row and is_gap(row.cell(start + i)) for i, row in enumerate(ordered)):
            return [*filter(None, ordered)]
    return rows
