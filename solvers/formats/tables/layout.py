"""Finding a table's one or two matrices among its titles, labels and blank rows."""

import itertools
from collections.abc import Sequence

from solvers.formats.assembly import Matrix
from solvers.formats.options import ReadOptions
from solvers.formats.tables.grid import Row, is_value
from solvers.formats.tables.labels import Block, split_labels
from solvers.formats.tables.notation import has_pairs, read_payoffs
from solvers.games.errors import InvalidInput, quoted
from solvers.games.interrupt import pulse
from solvers.games.limits import Limits

_MOST_SIDES = 6  # two matrices, with labels or notes set apart


def find_matrices(rows: Sequence[Row], options: ReadOptions, limits: Limits) -> list[Matrix]:
    """`rows` has no blank rows; gaps in their numbers show where those were."""
    if not any(row.has_values for row in rows):
        start = f"; it starts with {quoted(' '.join(rows[0].cells))}" if rows else ""
        raise InvalidInput(f"the file is in no known format and has no payoffs{start}")
    blocks = [block for side in _side_by_side(rows) for block in _between_texts(side)]
    if len(blocks) == 1:
        blocks = _between_gaps(blocks[0], options)
    if len(blocks) > (2 if options.layout in (None, "blocks") else 1):
        starts = ", ".join(block.rows[0].place(0) for block in blocks[:4])
        raise InvalidInput(f"there are too many blocks of numbers: they start at {starts}")

    pulse()
    parts = [split_labels(block, options.labels) for block in blocks]
    shapes = [(len(part.payoffs), len(part.payoffs[0].cells)) for part in parts]
    if shapes[0] != shapes[-1]:
        raise InvalidInput(
            "the block from {} is {}×{}, but the one from {} is {}×{}".format(
                parts[0].payoffs[0].place(0), *shapes[0], parts[1].payoffs[0].place(0), *shapes[1]
            )
        )
    payoffs = read_payoffs([row for part in parts for row in part.payoffs], options, limits)
    if len(parts) == 1:
        return [Matrix(numbers, "", *parts[0][1:3]) for numbers in payoffs]
    if len(payoffs) == 2:
        raise InvalidInput(
            f"the cells hold pairs, yet a second block starts at {blocks[1].rows[0].place()}"
        )
    halves = payoffs[0].rearranged(lambda array: array.reshape(2, *shapes[0])).unstacked()
    return [Matrix(numbers, *part[:3]) for numbers, part in zip(halves, parts, strict=True)]


def _side_by_side(rows: Sequence[Row]) -> list[list[Row]]:
    """Cut at columns that are empty wherever there are numbers."""
    used = {i for row in rows if row.has_values for i, cell in enumerate(row.cells) if cell}
    starts = sorted(i for i in used if i - 1 not in used)
    stops = sorted(i + 1 for i in used if i + 1 not in used)
    if len(starts) > _MOST_SIDES:
        raise InvalidInput(f"empty columns cut the table into {len(starts)} parts; a game has two")
    _refuse_unfilled_columns(rows, used)
    sides = []
    for start, stop in zip(starts, stops, strict=True):
        pulse()
        side = [part for row in rows if (part := row.part(start, stop)).cells]
        if _is_player_name(side):
            side = [part for row in side if (part := row.part(1)).cells]
        sides.append(side)
    return [side for side in sides if any(row.has_values for row in side)]


def _refuse_unfilled_columns(rows: Sequence[Row], used: set[int]) -> None:
    """A heading over no payoffs means that they are missing, not that the column is a gap."""
    first, leftmost = next(i for i, row in enumerate(rows) if row.has_values), min(used)
    if first and sum(map(bool, rows[first - 1].cells)) > 2:
        for index, name in enumerate(rows[first - 1].cells):
            if name and index > leftmost and index not in used:
                raise InvalidInput(f"{rows[first].place(index)} is empty, under {quoted(name)}")


def _is_player_name(rows: Sequence[Row]) -> bool:
    """One word left of the row labels, as textbooks print it."""
    data = [row for row in rows if row.has_values]
    named = sum(bool(row.cell(0)) for row in data)
    return named == 1 and not any(is_value(row.cell(0)) or is_value(row.cell(1)) for row in data)


def _between_texts(rows: Sequence[Row]) -> list[Block]:
    blocks: list[Block] = []
    captions: list[Row] = []
    for has_values, group in itertools.groupby(rows, lambda row: row.has_values):
        run = list(group)
        if has_values:
            blocks.append(Block(captions, run))
        captions = [] if has_values else run
    # A note may follow after a gap. Text right under the payoffs is more likely a spoilt row.
    if captions and captions[0].number == blocks[-1].rows[-1].number + 1:
        raise InvalidInput(
            f"{captions[0].place()} has no payoffs: {quoted(' '.join(captions[0].cells))}"
        )
    return blocks


def _between_gaps(block: Block, options: ReadOptions) -> list[Block]:
    """Whether blank rows part A from B, or mean nothing."""
    captions, rows = block
    half, odd = divmod(len(rows), 2)
    halves = [Block(captions, rows[:half]), Block([], rows[half:])]
    if options.layout == "blocks" and odd:
        raise InvalidInput(f"layout=blocks needs an even number of rows, not {len(rows)}")
    if options.layout or has_pairs(rows):
        return halves if options.layout == "blocks" else [block]

    names = [row.cell(0) for row in rows]
    if half and not any(map(is_value, names)) and any(names):
        if names[:half] == names[half:]:
            return halves
        if len(set(names)) == len(names):
            return [block]
    gaps = [b.number - a.number - 1 for a, b in itertools.pairwise(rows)]
    largest = max(gaps, default=0)
    widest = [i + 1 for i, gap in enumerate(gaps) if gap and gap == largest]
    if widest == [half] and not odd and half > 1:
        return halves
    evenly_spaced = len(widest) == len(gaps) > 1
    parts_two_blocks = len(widest) == 1 and 1 < widest[0] < len(rows) - 1
    if parts_two_blocks or (not odd and gaps[half - 1] and not evenly_spaced):
        raise InvalidInput(
            f"the blank row before {rows[widest[0]].place()} is ambiguous; set layout=single if "
            "this is one matrix, or layout=blocks if it is A and then B, with as many rows each"
        )
    return [block]
