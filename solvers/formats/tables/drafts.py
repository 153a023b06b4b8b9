"""Every way of reading a grid that is worth weighing, with its doubt."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from solvers.core.limits import Limits
from solvers.formats.options import ReadOptions, labels_option
from solvers.formats.tables.blocks import Partition, partitions
from solvers.formats.tables.cells import is_gap
from solvers.formats.tables.crosstable import crosstable
from solvers.formats.tables.doubt import MALFORMED, MARGIN
from solvers.formats.tables.frame import Frame, head_and_tail
from solvers.formats.tables.grid import Grid
from solvers.formats.tables.long_form import long_frames
from solvers.formats.tables.margins import frames
from solvers.formats.tables.matchups import even_score
from solvers.formats.tables.notation import NOTATIONS, POINT, Notation, approximately
from solvers.formats.tables.splits import arrangements_of, with_labels_merged
from solvers.formats.tables.summaries import without_summaries
from solvers.interrupt import check_cancelled

Arrangement = tuple[str, list[Frame]]  # a layout, and its one or two frames

_MOST_MISFITS = 6  # cells that do not fit the notation; more add no doubt
_FAIR_SHARE = 0.25
_HOPELESS = 2 * MALFORMED  # an arrangement this far behind the likeliest is dropped
_MOST_FRAMES = 6  # of each block, when two are combined


class Draft(NamedTuple):
    grid: Grid
    frames: list[Frame]  # one or two
    notation: Notation
    options: dict[str, str]  # the options that select it
    leftovers: list[str]
    doubt: float
    is_malformed: bool  # it is known to fail, and its doubt allows for that


def drafts(grid: Grid, limits: Limits, options: ReadOptions) -> Iterator[Draft]:
    for partition in partitions(grid, options.layout):
        leftovers = [row.text for row in partition.leftovers]
        lists = _lists(grid, partition, limits, options)
        is_a_list = any(not parts[0].doubt and not parts[0].mistake for parts in lists)
        for notation in _notations(grid, options):
            arrangements = [("long", parts) for parts in lists]
            if options.layout != "long":
                arrangements += _arrangements(grid, partition, notation, options)
            for layout, parts in arrangements if options.given() else _plausible(arrangements):
                doubt = grid.doubt + partition.doubt
                if is_a_list and layout != "long" and not options.layout:
                    doubt += MARGIN
                for asked, kept in _with_summaries_or_not(parts, layout, notation, options):
                    check_cancelled()
                    asked |= {**grid.options, "decimal": notation.decimal}
                    asked["shape"] = "{}x{}".format(*kept[0].shape)
                    own, is_malformed = _weighed(kept, notation, grid, options)
                    # Two blocks of pairs are no game, but may be what the file holds.
                    is_two_games = layout == "blocks" and not is_malformed and not options.layout
                    if len(kept) == 1 or notation.form != "pairs" or is_two_games:
                        yield Draft(
                            grid, kept, notation, asked, leftovers, doubt + own, is_malformed
                        )


def _plausible(arrangements: list[Arrangement]) -> list[Arrangement]:
    doubts = [sum(part.doubt for part in parts) for _, parts in arrangements]
    most = min(doubts, default=0) + _HOPELESS
    return [one for one, doubt in zip(arrangements, doubts, strict=True) if doubt <= most]


def _lists(
    grid: Grid, partition: Partition, limits: Limits, options: ReadOptions
) -> list[list[Frame]]:
    if len(partition.blocks) > 1 or options.layout not in (None, "long"):
        return []
    block, is_asked = partition.blocks[0], options.layout == "long"
    opens_with_numbers = not block.captions and all(map(POINT.read, block.rows[0].cells[:2]))
    if grid.is_bare and opens_with_numbers and not is_asked:
        return []
    return list(long_frames(block, is_asked, limits))


def _notations(grid: Grid, options: ReadOptions) -> list[Notation]:
    """The notations that fit a fair share of the cells. A decimal comma needs some sign of it."""
    cells = [cell for row in head_and_tail(grid.rows) for cell in head_and_tail(row.cells)]
    signs = ",." if grid.options.get("delimiter") == "semicolon" else ","
    has_sign = any(sign in "".join(row.cells) for row in grid.rows for sign in signs)
    possible = ("point", "comma") if has_sign else ("point",)
    marks = [options.decimal] if options.decimal else possible
    allowed = [n for n in NOTATIONS if n.decimal in marks or n.form == "records"]
    fits = {notation: sum(bool(notation.read(cell)) for cell in cells) for notation in allowed}
    asked = {"pairs": "pairs", "records": "records", None: None}.get(options.layout, "single")
    best = max(fits.values())
    kept = [one for one, count in fits.items() if count > _FAIR_SHARE * best or one.form == asked]
    return kept if best else [*dict.fromkeys([allowed[0], *kept])]


def _arrangements(
    grid: Grid, partition: Partition, notation: Notation, options: ReadOptions
) -> Iterator[Arrangement]:
    is_one = len(partition.blocks) == 1 and options.labels in (None, "both")
    if is_one and options.summaries != "keep" and (frame := crosstable(partition.blocks[0])):
        yield "single", [frame]
        return
    framings = [list(frames(block, grid, notation, options.labels)) for block in partition.blocks]
    if len(framings) == 1:
        for frame in framings[0]:
            yield from arrangements_of(frame, options.layout)
        return
    likeliest = (
        sorted(map(with_labels_merged, one), key=lambda f: f.doubt)[:_MOST_FRAMES]
        for one in framings
    )
    for a, b in product(*likeliest):
        if a.shape != b.shape and not (a.shape == b.shape[::-1] and all(a.labels)):
            shapes = (f"{f.start} is {f.shape[0]}×{f.shape[1]}" for f in (a, b))
            b = b.but(mistake=b.mistake or "the block from {}, but the one from {}".format(*shapes))
        if a.labels == b.labels:  # labels that both blocks have are doubted only once
            b = b.but(doubt=max(b.doubt - a.doubt, 0))
        yield "blocks", [a, b]


def _with_summaries_or_not(
    parts: list[Frame], layout: str, notation: Notation, options: ReadOptions
) -> Iterator[tuple[dict[str, str], list[Frame]]]:
    has = [any(part.labels[axis] for part in parts) for axis in (0, 1)]
    asked = {"labels": labels_option(*has)}
    asked["layout"] = notation.form if layout == "single" else layout
    if layout == "long":
        yield asked | {"summaries": "keep", "labels": options.labels or "both"}, parts
        return
    variants = [dict(without_summaries(part, notation, options.summaries)) for part in parts]
    for choice in ("keep", "drop"):
        if any(choice in one for one in variants):
            yield asked | {"summaries": choice}, [one.get(choice, one["keep"]) for one in variants]


def _weighed(
    parts: Sequence[Frame], notation: Notation, grid: Grid, options: ReadOptions
) -> tuple[float, bool]:
    """The doubt of the frames and of a sample of their cells, and whether it shows a mistake."""
    doubt = sum(part.doubt for part in parts)
    doubt += MARGIN * parts[0].shape.count(1)  # a player with one action has nothing to decide
    misfits, cells = 0, []
    for part in parts:
        gaps = [(row, column) for row, column, cell in part.sample() if is_gap(cell)]
        written = [cell for _, _, cell in part.sample() if not is_gap(cell)]
        misfits += sum(not notation.read(cell) for cell in written)
        if gaps and options.missing is None and not _are_matchups(part, notation):
            misfits += len(gaps)
        cells += written
    if options.layout != "pairs":
        doubt += notation.doubt(cells, grid.options.get("delimiter"))
    misfits += any(part.mistake for part in parts)
    return doubt + (MALFORMED - 1 + min(misfits, _MOST_MISFITS) if misfits else 0), bool(misfits)


def _are_matchups(frame: Frame, notation: Notation) -> bool:
    """Whether it is a table of matchups, in which a gap is only a pair that did not play."""
    if notation.form == "pairs" or not (diagonal := frame.diagonal()):
        return False
    some = head_and_tail(range(len(diagonal)))
    values = [[approximately(frame.cell(i, diagonal[j]), notation) for j in some] for i in some]
    with np.errstate(all="ignore"):
        return notation.form == "records" or even_score(np.array(values, float)) is not None
