"""Finding a table's blocks of numbers among its titles, blank rows and blank columns."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solvers.core.errors import InvalidInput, quoted
from solvers.formats.tables.cells import ELLIPSES, Name, is_malformed, is_text, is_value
from solvers.formats.tables.doubt import MARGIN, SLIGHT
from solvers.formats.tables.grid import Grid, Row, trimmed
from solvers.formats.tables.player_names import is_player_title
from solvers.interrupt import check_cancelled

_MOST_SIDES = 6  # two matrices, with labels or notes set apart
_RULE_OR_UNIT = re.compile(r"[-–—=_:.$€£%]*|\([^\d]*\)|\[[^\d]*\]")
_FOOTNOTE = re.compile(r"(?i)[*#(†]|(source|note|nb)s?\b|(\S+ ){3}")


class Block(NamedTuple):
    captions: list[Row]  # the rows of text above it
    rows: list[Row]  # the rows with numbers in them


class Partition(NamedTuple):
    blocks: list[Block]  # one or two
    doubt: float
    leftovers: list[Row]  # text below or beside them


def partitions(grid: Grid, layout: str | None) -> Iterator[Partition]:
    _refuse_ellipses(grid.rows)
    rows = _with_captions_named(grid)
    if not any(row.has_values for row in rows):
        _refuse_worded_numbers(rows)
        start = f"; it starts with {quoted(rows[0].text)}" if rows else ""
        raise InvalidInput(f"the file is in no known format and has no payoffs{start}")
    sides, leftovers = _side_by_side(rows)
    blocks = [block for side in sides for block in _between_texts(side, leftovers)]
    if len(blocks) > 2:
        starts = ", ".join(block.rows[0].place(0) for block in blocks[:4])
        raise InvalidInput(
            f"there are too many blocks of numbers for two players: they start at {starts}"
        )
    if len(blocks) == 2:
        yield Partition(blocks, 0, leftovers)
    else:
        for parts, doubt in _between_blank_rows(blocks[0], layout):
            yield Partition(parts, doubt, leftovers)


def _refuse_ellipses(rows: Sequence[Row]) -> None:
    for row in rows:
        check_cancelled()
        if not ELLIPSES.isdisjoint(row.cells) and (row.has_values or {*row.cells} <= ELLIPSES):
            raise InvalidInput(
                f"{row.place()} has '...', so the printout is cut short; print or save all of it"
            )


def _refuse_worded_numbers(rows: Sequence[Row]) -> None:
    for row in rows[1:20]:
        for at, cell in enumerate(row.cells[1:20], 1):
            if re.match(r"\W{0,3}\d", cell):
                raise InvalidInput(f"{row.place(at)} is {quoted(cell)}, not a number")


def _with_captions_named(grid: Grid) -> list[Row]:
    """A title with a number in it becomes one cell of text."""
    rows = list(grid.rows)
    valued = [at for at, row in enumerate(rows) if row.has_values]
    counts = {at: sum(not is_text(c) for c in rows[at].cells[:40] if c) for at in valued[:500]}
    usual = max(Counter(counts.values()).items(), key=lambda c: c[0] * c[1], default=(0, 0))[0]
    has_labels = sum(is_text(rows[at].cell(0)) for at in valued) > len(valued) // 2
    for at in valued:
        row = rows[at]
        if at == valued[0] and _numbers_the_heading(rows[at : at + 2]):
            rows[at] = row._replace(cells=[Name(row.text)], span=1)
            continue
        if len(row.cells) > 30 or not is_text(next(filter(None, row.cells))):
            continue
        values = sum(map(is_value, row.cells))
        is_apart = _is_apart(rows, at, at) or (values == 1 and _is_among_facts(rows, at))
        is_worded = len(row.cells) < 3 or is_text(row.cells[-1])
        is_prose = grid.is_spaced and (not has_labels or is_text(row.cells[-1]))
        longest = usual + 30 if is_prose else usual
        is_short = values < usual and (is_apart or is_prose) and len(row.cells) <= longest
        is_as_wide = at + 1 < len(rows) and len(row.cells) == len(rows[at + 1].cells)
        is_heading = is_as_wide and not (row.cell(0) and is_worded)
        is_heading |= at == valued[0] and " 1 2 3 " in f"{row.text} "  # of a crosstable
        if (is_short and not is_heading) or (values == 1 < usual and is_player_title(row.text)):
            rows[at] = row._replace(cells=[Name(row.text)], span=1)
    return rows


def _numbers_the_heading(rows: Sequence[Row]) -> bool:
    """Whether a row counts the columns, whose names come right below it."""
    numbers, names = rows[0].cells, rows[-1]
    is_counting = len(numbers) > 2 and numbers == ["", *map(str, range(1, len(numbers)))]
    return (
        is_counting
        and len(names.cells) == len(numbers)
        and not (names.has_values or names.blanks_above)
    )


def _is_apart(rows: Sequence[Row], first: int, last: int) -> bool:
    """Whether no other numbers touch these rows."""
    is_clear_above = first == 0 or rows[first].blanks_above or not rows[first - 1].has_values
    below = rows[last + 1 : last + 2]
    return bool(is_clear_above) and all(row.blanks_above or not row.has_values for row in below)


def _is_among_facts(rows: Sequence[Row], at: int) -> bool:
    """Lines at the top, such as "Games played, 1000", each with a name that no action has."""
    count = next(
        (i for i, row in enumerate(rows[:9]) if len(row.cells) > 2 or (i and row.blanks_above)), 0
    )
    actions = {row.cell(0) for row in rows[count : count + 50]}
    return at < count and _is_apart(rows, 0, count - 1) and rows[at].cell(0) not in actions


def _is_data(row: Row) -> bool:
    """A label and then nothing but dashes is an action that was never played."""
    is_unplayed = len(row.cells) > 2 and is_text(row.cells[0]) and row.cells[1] != ""
    return row.has_values or (is_unplayed and all(map(is_malformed, row.cells[1:])))


def _side_by_side(rows: Sequence[Row]) -> tuple[list[list[Row]], list[Row]]:
    """Cut at columns that are empty wherever there are numbers, and at a second run of labels."""
    data = [row for row in rows if _is_data(row)]
    first = next(i for i, row in enumerate(rows) if row is data[0])
    used = set(range(max((len(row.cells) for row in data if "" not in row.cells), default=0)))
    for row in data:
        check_cancelled()
        if "" in row.cells:
            used.update(i for i, cell in enumerate(row.cells) if cell)
    if first and sum(map(bool, rows[first - 1].cells)) > 1:  # a heading over no payoffs is no gap
        used.update([i for i, name in enumerate(rows[first - 1].cells) if name and i > min(used)])
    starts = sorted(i for i in used if i - 1 not in used)
    if len(starts) > _MOST_SIDES:
        raise InvalidInput(f"empty columns cut the table into {len(starts)} parts; a game has two")
    if len(starts) == 1 and (again := _labels_again(data, starts[0], max(used) + 1)):
        starts.append(again)
    if starts == [0]:
        return [list(rows)], []
    return _sides(rows, starts)


def _labels_again(data: Sequence[Row], start: int, stop: int) -> int | None:
    middle = (start + stop) // 2
    repeats = all(is_text(row.cell(start)) and row.cell(start) == row.cell(middle) for row in data)
    return middle if repeats and middle > start + 1 and (stop - start) % 2 == 0 else None


def _sides(rows: Sequence[Row], starts: list[int]) -> tuple[list[list[Row]], list[Row]]:
    sides: list[list[Row]] = []
    leftovers = [part for row in rows if starts[0] and (part := row.part(0, starts[0])).cells]
    labels: dict[int, list[str]] = {}
    for start, stop in zip(starts, [*starts[1:], None], strict=True):
        check_cancelled()
        side = [row.part(start, stop) for row in rows]
        if not any(row.has_values for row in side):
            width = max(len(row.cells) for row in side)
            labels = {row.number: [row.cell(i) for i in range(width)] for row in side}
            leftovers += [row for row in side if row.cells and stop is None]
            continue
        side = [_after(labels.get(row.number, []), row) for row in side]
        sides.append([row for row in side if row.cells])
        labels = {}
    return sides, leftovers


def _after(labels: list[str], row: Row) -> Row:
    """Labels that an empty column set apart still belong to their rows."""
    return row._replace(
        cells=trimmed(labels + row.cells),
        span=row.span + len(labels),
        first_column=row.first_column - len(labels),
    )


def _between_texts(rows: Sequence[Row], leftovers: list[Row]) -> list[Block]:
    blocks: list[Block] = []
    captions: list[Row] = []
    for is_data, group in itertools.groupby(rows, _is_data):
        run = list(group)
        if is_data:
            blocks.append(Block(captions, run))
            captions = []
        else:
            captions = [row for row in run if not all(map(_RULE_OR_UNIT.fullmatch, row.cells))]
    # A note may follow a blank row. Text right under the payoffs is more likely a malformed row.
    if not (is_data or run[0].blanks_above or isinstance(run[0].cells[0], Name)):
        is_as_wide = len(run[0].cells) == len(blocks[-1].rows[-1].cells)
        if is_as_wide or not _FOOTNOTE.match(run[0].text):
            raise InvalidInput(f"{run[0].place()} has no payoffs: {quoted(run[0].text)}")
    leftovers += captions
    return blocks


def _between_blank_rows(block: Block, layout: str | None) -> Iterator[tuple[list[Block], float]]:
    """The block whole, and cut into A and B where blank rows suggest it; each with its doubt."""
    captions, rows = block
    gaps = [row.blanks_above for row in rows[1:]]
    largest = max(gaps, default=0)
    widest = [at for at, gap in enumerate(gaps, 1) if gap and gap == largest]
    half, odd = divmod(len(rows), 2)
    cuts = {half: MARGIN} if layout == "blocks" and not odd else {}
    names = [row.cell(0) for row in rows]
    whole: float = 0  # the doubt of leaving the block uncut
    if len(widest) == 1 and 1 < widest[0] < len(rows) - 1:
        cuts[widest[0]], whole = 0, MARGIN
    elif not odd and gaps[half - 1] and not len(widest) == len(gaps) > 1:
        # Halves of one row are doubted for their shape, so the whole is doubted more to match.
        cuts[half], whole = 0, MARGIN - SLIGHT if half == 1 else SLIGHT
    elif (
        not odd
        and half > 1
        and rows[0].cells[1:] == rows[half].cells[1:]
        and not is_value(rows[0].cell(0))
        and not any(map(is_text, rows[0].cells[1:2]))
        and names[1:half] == names[half + 1 :]
    ):  # a heading of numbers, twice
        cuts[half], whole = 0, MARGIN
    if all(map(is_text, names)) and len(set(names)) == len(names):
        whole = 0
    yield [block], 0 if layout else whole
    for cut, doubt in cuts.items():
        yield [Block(captions, rows[:cut]), Block([], rows[cut:])], doubt
