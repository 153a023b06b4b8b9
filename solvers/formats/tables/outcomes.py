"""Tables with a line for each outcome of three or more players: their actions, then their
payoffs."""

import math
import re
from collections.abc import Sequence
from itertools import product

import numpy as np

from solvers.formats.contents import Contents
from solvers.formats.n_player import many_contents
from solvers.formats.options import LOG_OPTIONS, ReadOptions
from solvers.formats.tables.cells import Stored, is_text, is_value, undecorated
from solvers.formats.tables.grid import Grid, Row
from solvers.formats.tables.notation import plain_number
from solvers.games.errors import Choice, InvalidInput, quoted
from solvers.games.labelled import folded
from solvers.games.limits import Limits
from solvers.games.number_array import Numbers, from_texts
from solvers.interrupt import pulse

_FEWEST_LINES, _MOST_SAMPLED = 4, 300
_NEARLY = 0.7  # of the outcomes, with which a table is one that lacks some, and no log
_AS_OUTCOMES: Choice = {"label": "a line for each outcome", "options": {"layout": "outcomes"}}
_AS_MATRIX: Choice = {"label": "one matrix", "options": {"layout": "single"}}


def may_list_outcomes(sample: Sequence[Sequence[str]], options: ReadOptions) -> bool:
    """From some of the lines below the heading."""
    if options.layout or options.given().keys() & {*LOG_OPTIONS, "labels", "shape", "symmetric"}:
        return options.layout == "outcomes"
    if len(sample) < _FEWEST_LINES or not (columns := _columns(sample[:_MOST_SAMPLED])):
        return False
    keys = [
        tuple(line[at] for at in columns[0])
        for line in sample[:_MOST_SAMPLED]
        if len(line) > columns[0][-1]
    ]
    repeats = all(2 * len({*own}) <= len(keys) + 1 for own in zip(*keys, strict=True))
    return repeats and len({*keys}) >= 0.9 * len(keys) - 1


def _columns(sample: Sequence[Sequence[str]]) -> tuple[list[int], list[int]] | None:
    """Those of the actions, and those of the payoffs. An odd first one is an index."""
    width = len(sample[len(sample) // 2])
    if not 6 <= width <= 41:
        return None
    places, lines = range(width % 2, width), [line for line in sample if len(line) == width]
    if width % 2 and len({line[0] for line in lines}) < len(lines):
        return None
    worded = [
        at for at in places if 2 * sum(not is_value(line[at]) for line in lines) >= len(lines)
    ]
    actions = worded if len(worded) == width // 2 else [*places[: width // 2]]
    return (
        (actions, [at for at in places if at not in actions]) if {*worded} <= {*actions} else None
    )


def read_outcomes(grid: Grid, limits: Limits, options: ReadOptions) -> Contents | None:
    """None if it is some other kind of table."""
    width = len(grid.rows[len(grid.rows) // 2].cells) if grid.rows else 0
    start = next(
        (
            at
            for at, row in enumerate(grid.rows)
            if len(row.cells) == width and is_value(row.cells[-1])
        ),
        0,
    )
    rows = [row for row in grid.rows[start:] if not row.cells[0].startswith("#")]
    sample = [row.cells for row in rows[:: 1 + len(rows) // _MOST_SAMPLED | 1]]
    if not (may_list_outcomes(sample, options) and (columns := _columns(sample))):
        return None
    above = grid.rows[start - 1].cells if start else []
    heading = [""] * (width - len(above)) + above if width - 1 <= len(above) <= width else None
    spellings: dict[str, str] = {}
    keys = [
        tuple(spellings.setdefault(folded(row.cell(at)), row.cell(at)) for at in columns[0])
        for row in rows
    ]
    labels = [[*dict.fromkeys(own)] for own in zip(*keys, strict=True)]
    shape, is_named = [*map(len, labels)], all(map(is_text, keys[0]))
    is_whole = len(keys) == len({*keys}) == math.prod(shape)
    is_nearly = (
        (is_named or heading)
        and len({*keys}) / math.prod(shape) > _NEARLY
        and len({*keys}) / len(keys) > _NEARLY
    )
    if not (options.layout or ((is_whole or is_nearly) and min(shape) > 1)):
        return None
    limits.check_actions(shape)
    order = _order(rows, keys, labels, width)
    if not (options.layout or heading or any(map(is_text, keys[0]))):
        raise InvalidInput(
            "the first columns may be the players' actions, or payoffs; set layout=outcomes "
            "or layout=single",
            [_AS_OUTCOMES, _AS_MATRIX],
        )
    players = heading and [heading[at] for at in columns[0]]
    paid = _by_player(players, heading, columns[1]) if players and heading else columns[1]
    payoffs = _payoffs(rows, paid, limits, options).rearranged(
        lambda flat: flat.reshape(len(rows), -1).T[:, order]
    )
    note = f"It was read as {grid.source}, with a line for each outcome of {len(shape)} players."
    contents = many_contents(
        payoffs, "this table", limits, options, players, labels, [*grid.notes, note]
    )
    return contents._replace(obeyed=contents.obeyed | {"layout", "decimal", *grid.options})


def _order(
    rows: list[Row], keys: list[tuple[str, ...]], labels: list[list[str]], width: int
) -> np.ndarray:
    """Each outcome's line."""
    lines: dict[tuple[str, ...], int] = {}
    for at, (row, key) in enumerate(zip(rows, keys, strict=True)):
        pulse()
        if len(row.cells) != width or not all(key):
            raise InvalidInput(
                f"{row.place()} has {sum(map(bool, row.cells))} cells; others have {width}"
            )
        if lines.setdefault(key, at) != at:
            raise InvalidInput(f"{row.place()} repeats the actions on {rows[lines[key]].place()}")
    try:
        return np.array([lines[key] for key in product(*labels)]).reshape([*map(len, labels)])
    except KeyError as absent:
        raise InvalidInput(
            f"there is no line for the actions {quoted([*absent.args[0]], 120)}"
        ) from None


def _by_player(players: list[str], heading: list[str], paid: list[int]) -> list[int]:
    """Payoffs are in the players' order, unless each one's heading names a player."""

    def words(text: str) -> set[str]:
        return {*re.findall(r"[^\W\d_]+|\d+", text.casefold())}

    common = set.intersection(*map(words, players))
    owners = [
        [at for at in paid if (own := words(name) - common) and own <= words(heading[at])]
        for name in players
    ]
    named = [own[0] for own in owners if len(own) == 1]
    return named if len({*named}) == len(paid) else paid


def _payoffs(rows: list[Row], paid: list[int], limits: Limits, options: ReadOptions) -> Numbers:
    cells, readings = [row.cells[at] for row in rows for at in paid], []
    for decimal in [options.decimal] if options.decimal else ["point", "comma"]:
        known = {
            cell: plain_number(undecorated(cell), "point" if isinstance(cell, Stored) else decimal)
            for cell in dict.fromkeys(cells)
        }
        if all(known.values()) and known not in readings:
            readings.append(known)
    if len(readings) > 1 and any("," in cell for cell in readings[0]):
        marks: list[Choice] = [
            {"label": f"a decimal {mark}", "options": {"decimal": mark}}
            for mark in ("point", "comma")
        ]
        raise InvalidInput(
            "a comma may part thousands or decimals; set decimal=point or decimal=comma", marks
        )
    texts = [readings[0][cell] or cell for cell in cells] if readings else cells
    return from_texts(texts, lambda at: rows[at // len(paid)].place(paid[at % len(paid)]), limits)
