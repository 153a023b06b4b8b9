"""Tables with a line for each outcome of three or more players: their actions, then their
payoffs."""

import math
import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from solvers.formats.contents import Contents
from solvers.formats.n_player import many_contents
from solvers.formats.options import LOG_OPTIONS, ReadOptions
from solvers.formats.tables.cells import Stored, is_text, is_value, undecorated
from solvers.formats.tables.grid import Grid, Row
from solvers.formats.tables.notation import plain_number
from solvers.formats.tables.summaries import is_summary
from solvers.games.errors import Choice, InvalidInput, quoted
from solvers.games.labelled import folded
from solvers.games.limits import Limits
from solvers.games.number_array import Numbers, from_texts
from solvers.interrupt import pulse

_FEWEST_LINES, _MOST_SAMPLED = 4, 300
_NEARLY = 0.7  # of the outcomes, with which a table is one that lacks some, and no log
_NEARLY_IF_NAMED = 0.25
Lines = Sequence[Sequence[str]]
_AS_OUTCOMES: Choice = {"label": "a line for each outcome", "options": {"layout": "outcomes"}}
_AS_MATRIX: Choice = {"label": "one matrix", "options": {"layout": "single"}}


class _Columns(NamedTuple):
    actions: list[int]
    payoffs: list[int]
    are_named: bool = False  # each payoff's heading has its player's


def may_list_outcomes(sample: Lines, heading: Sequence[str], options: ReadOptions) -> bool:
    """From some of the lines below the heading."""
    if options.layout or options.given().keys() & {*LOG_OPTIONS, "labels", "shape", "symmetric"}:
        return options.layout == "outcomes"
    sample = sample[:_MOST_SAMPLED]
    if len(sample) < _FEWEST_LINES or not (columns := _columns(sample, heading)):
        return False
    actions = columns.actions
    keys = [tuple(line[at] for at in actions) for line in sample if len(line) > actions[-1]]
    spare = 3 if columns.are_named else 1
    repeats = all(2 * len({*own}) <= len(keys) + spare for own in zip(*keys, strict=True))
    return repeats and len({*keys}) >= 0.9 * len(keys) - 1


def _columns(sample: Lines, heading: Sequence[str]) -> _Columns | None:
    """Headings such as "Ash" and "Ash's profit" settle it. Failing those, half of the columns have
    actions, apart from an index before them or remarks after."""
    width = len(sample[len(sample) // 2])
    if not 6 <= width <= 41:
        return None
    lines = [line for line in sample if len(line) == width]
    worded = [
        at for at in range(width) if 2 * sum(not is_value(x[at]) for x in lines) >= len(lines)
    ]
    numeric = [at for at in range(width) if at not in worded]
    names = [*map(_words, heading[:width])] if len(heading) >= width else []
    owned = {
        at: [one for one in numeric if own < names[one]] for at, own in enumerate(names) if own
    }
    paid = {at: own[0] for at, own in owned.items() if len(own) == 1}
    if len({*paid.values()} - paid.keys()) == len(paid) > 2:
        return _Columns([*paid], [*paid.values()], True)
    if worded[: len(numeric)] + numeric == [*range(2 * len(numeric))] and len(numeric) > 2:
        return _Columns(worded[: len(numeric)], numeric)
    if width % 2 and len({line[0] for line in lines}) < len(lines):
        return None
    places = range(width % 2, width)
    worded = [at for at in worded if at in places]
    actions = worded if len(worded) == width // 2 else [*places[: width // 2]]
    payoffs = [at for at in places if at not in actions]
    return _Columns(actions, payoffs) if {*worded} <= {*actions} else None


def _heading_and_rows(grid: Grid) -> tuple[list[str], list[Row]]:
    """A line of units may stand between them."""
    width = len(grid.rows[len(grid.rows) // 2].cells) if grid.rows else 0
    full = (at for at, row in enumerate(grid.rows[:_MOST_SAMPLED]) if len(row.cells) == width)
    start = next((at for at in full if 3 * sum(map(is_value, grid.rows[at].cells)) >= width - 1), 0)
    above = [row.cells for row in grid.rows[max(start - 2, 0) : start]]
    above = [cells for cells in above[::-1] if width - 1 <= len(cells) <= width]
    heading = next((cells for cells in above if all(cells[1:])), above[0] if above else None)
    rows = [row for row in grid.rows[start:] if not row.cells[0].startswith("#")]
    return [""] * (width - len(heading)) + heading if heading else [], rows


def read_outcomes(grid: Grid, limits: Limits, options: ReadOptions) -> Contents | None:
    """None if it is some other kind of table."""
    (heading, rows), notes = _heading_and_rows(grid), [*grid.notes]
    if rows and is_summary(rows[-1].cell(0)) and not rows[-1].cell(1):
        notes.append(f"The summary on {rows.pop().place()} was left out.")
    sample = [row.cells for row in rows[:: 1 + len(rows) // _MOST_SAMPLED | 1]]
    if not (may_list_outcomes(sample, heading, options) and (columns := _columns(sample, heading))):
        return None
    spellings: dict[str, str] = {}
    keys = [
        tuple(spellings.setdefault(folded(row.cell(at)), row.cell(at)) for at in columns.actions)
        for row in rows
    ]
    labels = [[*dict.fromkeys(own)] for own in zip(*keys, strict=True)]
    shape, distinct = [*map(len, labels)], len({*keys})
    is_whole = len(keys) == distinct == math.prod(shape)
    is_nearly = (
        (heading or all(map(is_text, keys[0])))
        and distinct / math.prod(shape) > (_NEARLY_IF_NAMED if columns.are_named else _NEARLY)
        and distinct / len(keys) > _NEARLY
    )
    if not (options.layout or ((is_whole or is_nearly) and min(shape) > 1)):
        return None
    limits.check_actions(shape)
    used = columns.actions + columns.payoffs
    order = _order(rows, keys, labels, range(max(used) + 1, max(len(heading), max(used) + 1) + 1))
    if not (options.layout or heading or any(map(is_text, keys[0]))):
        raise InvalidInput(
            "the first columns may be the players' actions, or payoffs; set layout=outcomes "
            "or layout=single",
            [_AS_OUTCOMES, _AS_MATRIX],
        )
    players, paid = [heading[at] for at in columns.actions] if heading else None, columns.payoffs
    if players and not columns.are_named:
        paid = _by_player(players, heading, paid)
    payoffs = _payoffs(rows, paid, limits, options).rearranged(
        lambda flat: flat.reshape(len(rows), -1).T[:, order]
    )
    notes.append(
        f"It was read as {grid.source}, with a line for each outcome of {len(shape)} players."
    )
    unused = (name for at, name in enumerate(heading) if name and at not in used)
    notes += (f"The column {quoted(name)} was left out." for name in unused)
    contents = many_contents(payoffs, "this table", limits, options, players, labels, notes)
    return contents._replace(obeyed=contents.obeyed | {"layout", "decimal", *grid.options})


def _order(
    rows: list[Row], keys: list[tuple[str, ...]], labels: list[list[str]], widths: range
) -> np.ndarray:
    """Each outcome's line."""
    lines: dict[tuple[str, ...], int] = {}
    for at, (row, key) in enumerate(zip(rows, keys, strict=True)):
        pulse()
        if len(row.cells) not in widths or not all(key):
            raise InvalidInput(
                f"{row.place()} has {sum(map(bool, row.cells))} cells; others have {widths[0]}"
            )
        if lines.setdefault(key, at) != at:
            raise InvalidInput(f"{row.place()} repeats the actions on {rows[lines[key]].place()}")
    try:
        return np.array([lines[key] for key in product(*labels)]).reshape([*map(len, labels)])
    except KeyError as absent:
        raise InvalidInput(
            f"there is no line for the actions {quoted([*absent.args[0]], 120)}"
        ) from None


def _words(text: str) -> set[str]:
    return {*re.findall(r"[^\W\d_]+|\d+", text.casefold())}


def _by_player(players: list[str], heading: list[str], paid: list[int]) -> list[int]:
    """Payoffs are in the players' order, unless each one's heading names a player."""
    common = set.intersection(*map(_words, players))
    owners = [
        [at for at in paid if (own := _words(name) - common) and own <= _words(heading[at])]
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
