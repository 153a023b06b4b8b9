"""Tables with a line for each outcome of three or more players: their actions, then their
payoffs."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from solvers.core.errors import InvalidInput, quoted
from solvers.core.limits import Limits
from solvers.core.number_array import Numbers, from_items, from_texts
from solvers.formats.contents import Contents, n_player_contents
from solvers.formats.options import LOG_OPTIONS, ReadOptions, choices_for
from solvers.formats.tables.cells import StoredNumber, is_text, is_value, undecorated
from solvers.formats.tables.grid import Grid, Row, actions_in
from solvers.formats.tables.headings import is_derived, is_state, topic_of
from solvers.formats.tables.notation import plain_number
from solvers.formats.tables.states_and_runs import names_runs, split_by
from solvers.formats.tables.summaries import is_summary
from solvers.interrupt import check_cancelled

_FEWEST_LINES, _MOST_SAMPLED, _WIDEST = 4, 300, 41
_OF_OTHER_TABLES = {*LOG_OPTIONS, "labels", "shape", "symmetric"} - {"scoring"}
_NEARLY = 0.7  # with this share of the outcomes, a table lacks some lines and is no log
_NEARLY_IF_NAMED = 0.25
_NO_PAYOFFS = ("rate", "games", "seed")  # topics

Lines = Sequence[Sequence[str]]


class _Columns(NamedTuple):
    actions: list[int]
    payoffs: list[int]
    are_named: bool = False  # each payoff's heading has its player's
    part: int | None = None  # the column of states or runs, each with every outcome


def may_list_outcomes(sample: Lines, heading: Sequence[str], options: ReadOptions) -> bool:
    """Judged from some of the lines below the heading."""
    return options.layout == "outcomes" or bool(_columns(sample[:_MOST_SAMPLED], heading, options))


def _columns(sample: Lines, heading: Sequence[str], options: ReadOptions) -> _Columns | None:
    """None unless the table may list outcomes, and the options allow that."""
    is_asked = options.layout == "outcomes"
    is_ruled_out = options.layout or options.given().keys() & _OF_OTHER_TABLES
    if not sample or (not is_asked and (is_ruled_out or len(sample) < _FEWEST_LINES)):
        return None
    one = _of_one_game(sample, heading)
    if one and _tell_lines_apart(one, sample):
        return one if is_asked or not options.scoring else None
    several = _of_several_games(sample, heading)
    if is_asked:
        return several or one
    fits = several and options.scoring in (None, "mean") and _tell_lines_apart(several, sample)
    return several if fits else None


def _tell_lines_apart(columns: _Columns, sample: Lines) -> bool:
    """Whether each player's actions repeat, while their combinations hardly do."""
    actions = columns.actions if columns.part is None else [columns.part, *columns.actions]
    keys = [tuple(line[at] for at in actions) for line in sample if len(line) > max(actions)]
    spare = 3 if columns.are_named else 1
    repeats = all(2 * len({*own}) <= len(keys) + spare for own in zip(*keys, strict=True))
    return repeats and len({*keys}) >= 0.9 * len(keys) - 1


def _of_several_games(sample: Lines, heading: Sequence[str]) -> _Columns | None:
    """With one more column, of states or runs. Only headings tell such a table from a log."""
    width = len(heading)
    lines = [line for line in sample if len(line) == width]
    if not 7 <= width <= _WIDEST or 2 * len(lines) < len(sample):
        return None
    for part in sorted(range(width), key=lambda at: not is_state(heading[at])):
        cells = {line[part] for line in lines}
        is_headed = is_state(heading[part]) or names_runs(heading[part], cells)
        if not (is_headed or all(map(is_text, cells))) or not 1 < len(cells) <= len(lines) / 2:
            continue
        kept = [at for at in range(width) if at != part]
        rest = _of_one_game([[x[at] for at in kept] for x in lines], [heading[at] for at in kept])
        if not rest:
            continue
        actions, payoffs = ([kept[at] for at in some] for some in (rest.actions, rest.payoffs))
        columns = _Columns(actions, payoffs, rest.are_named, part)
        paid = [heading[at] for at in payoffs]
        are_alike = set.intersection(*map(_words, paid)) and not _has_a_spare(paid)
        if (rest.are_named or are_alike) and _tell_lines_apart(columns, lines):
            return columns
    return None


def _of_one_game(sample: Lines, heading: Sequence[str]) -> _Columns | None:
    """Headings such as "Ash" and "Ash's profit" settle it. Failing those, half of the columns have
    actions, apart from an index before them or remarks after."""
    width = len(sample[len(sample) // 2])
    if not 6 <= width <= _WIDEST:
        return None
    lines = [line for line in sample if len(line) == width]
    worded = [
        at for at in range(width) if 2 * sum(not is_value(x[at]) for x in lines) >= len(lines)
    ]
    numeric = [at for at in range(width) if at not in worded]
    names = [*map(_words, heading[:width])] if len(heading) >= width else []
    paid = {}
    for at, own in enumerate(names):
        longer = [one for one in numeric if names[one] != own]
        if (column := _headed_by(own, longer, names)) is not None:
            paid[at] = column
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
    if payoffs[0] == 0 and _opens_with_index(lines, heading):
        return None
    return _Columns(actions, payoffs) if {*worded} <= {*actions} else None


def _opens_with_index(lines: Lines, heading: Sequence[str]) -> bool:
    if heading and any(heading):
        return not heading[0] or topic_of(heading[0]) == "id"
    numbers = [int(line[0]) for line in lines if line[0].isdecimal() and len(line[0]) < 10]
    return len(numbers) == len(lines) and all(a < b for a, b in pairwise(numbers))


def _heading_and_rows(grid: Grid) -> tuple[list[str], list[Row]]:
    """A line of units may stand between the heading and the rows."""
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
    if not (columns := _columns(sample, heading, options)):
        return None
    keys, labels = actions_in(rows, columns.actions)
    shape, distinct = [*map(len, labels)], len({*keys})
    parts = _parts(rows, columns.part)
    lines = len(keys) / len(parts)
    is_whole = lines == distinct == math.prod(shape)
    is_nearly = (
        (heading or all(map(is_text, keys[0])))
        and distinct / math.prod(shape) > (_NEARLY_IF_NAMED if columns.are_named else _NEARLY)
        and min(distinct / lines, lines / distinct) > _NEARLY
    )
    if not (options.layout or ((is_whole or is_nearly) and min(shape) > 1)):
        return None
    limits.check_actions(shape)
    used = columns.actions + columns.payoffs
    if columns.part is not None:
        used.append(columns.part)
        notes.append(_averaging(heading[columns.part], [*parts], options))
    if heading and not (options.layout or columns.are_named):
        _refuse_state_as_player(heading, columns, labels)
    widths = range(max(used) + 1, max(len(heading), max(used) + 1) + 1)
    orders = [_order(rows, keys, labels, widths, *part) for part in parts.items()]
    if not (options.layout or heading or any(map(is_text, keys[0]))):
        raise InvalidInput(
            "the first columns may be the players' actions, or payoffs; set layout=outcomes "
            "or layout=single",
            choices_for("layout", outcomes="a line for each outcome", single="one matrix"),
        )
    players, paid = [heading[at] for at in columns.actions] if heading else None, columns.payoffs
    if players and not columns.are_named:
        paid = _by_player(players, heading, paid)
    payoffs = _mean(_payoffs(rows, paid, limits, options), len(paid), orders, limits)
    notes.append(
        f"It was read as {grid.source}, with a line for each outcome of {len(shape)} players."
    )
    unused = (name for at, name in enumerate(heading) if name and at not in used)
    notes += (f"The column {quoted(name)} was left out." for name in unused)
    contents = n_player_contents(payoffs, "this table", limits, options, players, labels, notes)
    obeyed = contents.obeyed | {"layout", "decimal", *grid.options}
    is_averaged = len(parts) > 1 and options.scoring == "mean"
    return contents._replace(obeyed=obeyed | {"scoring"} if is_averaged else obeyed)


def _parts(rows: list[Row], column: int | None) -> dict[str, list[int]]:
    """The lines of each state or run."""
    parts: dict[str, list[int]] = {}
    for at, row in enumerate(rows):
        parts.setdefault("" if column is None else row.cell(column), []).append(at)
    return parts


def _averaging(heading: str, names: list[str], options: ReadOptions) -> str:
    """The note that the parts were averaged. Unless they are runs, the caller must have asked."""
    if not (options.scoring or names_runs(heading, names)):
        several = split_by(quoted(heading), names)
        raise InvalidInput(
            several.question("mean"),
            choices_for("scoring", mean=f"the average over {several.averaged}"),
        )
    return f"The payoffs were averaged over the {len(names)} values of {quoted(heading)}."


def _refuse_state_as_player(heading: list[str], columns: _Columns, labels: list[list[str]]) -> None:
    """A state and two players, with a spare number, have as many columns as three players."""
    players, paid = ([heading[at] for at in some] for some in (columns.actions, columns.payoffs))
    states = [at for at, name in enumerate(players) if is_state(name)]
    if not (0 < len(states) < len(players) or _has_a_spare(paid)):
        return
    state = states[0] if states else _odd_one(players)
    several = split_by(quoted(players[state]), labels[state])
    choices = choices_for("layout", outcomes=f"{several.averaged} is a player")
    choices += choices_for("scoring", mean=f"the average over {several.averaged}")
    raise InvalidInput(f"{several.question('mean')}; if it is a player, layout=outcomes", choices)


def _has_a_spare(headings: list[str]) -> bool:
    """Whether one of these payoffs is headed as a total, a probability or the like."""
    spare = [is_derived(name) or topic_of(name) in _NO_PAYOFFS for name in headings]
    return sum(spare) == 1


def _odd_one(headings: list[str]) -> int:
    """The one that lacks a word which all the others have, or else the first."""
    words = [*map(_words, headings)]
    for at, own in enumerate(words):
        if set.intersection(*words[:at], *words[at + 1 :]) and not set.intersection(own, *words):
            return at
    return 0


def _mean(payoffs: Numbers, players: int, orders: list[np.ndarray], limits: Limits) -> Numbers:
    """Each player's array, from the payoffs line by line and each part's order of lines."""
    if len(orders) == 1:
        return payoffs.rearranged(lambda flat: flat.reshape(-1, players).T[:, orders[0]])
    exact = payoffs.exact_array().reshape(-1, players).T
    means = exact[:, np.array(orders)].sum(axis=1) / len(orders)
    numbers = from_items([*means.flat], lambda _: "a mean", limits)
    return numbers.rearranged(lambda flat: flat.reshape(means.shape))


def _order(
    rows: list[Row],
    keys: list[tuple[str, ...]],
    labels: list[list[str]],
    widths: range,
    part: str,
    own: list[int],
) -> np.ndarray:
    """Each outcome's line, among a part's `own`."""
    lines: dict[tuple[str, ...], int] = {}
    for at in own:
        check_cancelled()
        row, key = rows[at], keys[at]
        if len(row.cells) not in widths or not all(key):
            raise InvalidInput(
                f"{row.place()} has {sum(map(bool, row.cells))} cells; others have {widths[0]}"
            )
        if lines.setdefault(key, at) != at:
            raise InvalidInput(f"{row.place()} repeats the actions on {rows[lines[key]].place()}")
    try:
        return np.array([lines[key] for key in product(*labels)]).reshape([*map(len, labels)])
    except KeyError as absent:
        where = f" in {quoted(part)}" if part else ""
        raise InvalidInput(
            f"there is no line for the actions {quoted([*absent.args[0]], 120)}{where}"
        ) from None


def _words(text: str) -> set[str]:
    return {*re.findall(r"[^\W\d_]+|\d+", text.casefold())}


def _by_player(players: list[str], heading: list[str], paid: list[int]) -> list[int]:
    """Payoffs are in the players' order, unless each one's heading names a player."""
    common, names = set.intersection(*map(_words, players)), [*map(_words, heading)]
    owned = (_headed_by(_words(name) - common, paid, names) for name in players)
    named = [at for at in owned if at is not None]
    return named if len({*named}) == len(paid) else paid


def _headed_by(player: set[str], columns: list[int], names: list[set[str]]) -> int | None:
    """The column whose heading has all the words of a player's name, if just one does."""
    found = [at for at in columns if player and player <= names[at]]
    return found[0] if len(found) == 1 else None


def _payoffs(rows: list[Row], paid: list[int], limits: Limits, options: ReadOptions) -> Numbers:
    cells, readings = [row.cells[at] for row in rows for at in paid], []
    for decimal in [options.decimal] if options.decimal else ["point", "comma"]:
        known = {
            cell: plain_number(
                undecorated(cell), "point" if isinstance(cell, StoredNumber) else decimal
            )
            for cell in dict.fromkeys(cells)
        }
        if all(known.values()) and known not in readings:
            readings.append(known)
    if len(readings) > 1 and any("," in cell for cell in readings[0]):
        marks = choices_for("decimal", point="a decimal point", comma="a decimal comma")
        raise InvalidInput(
            "a comma may part thousands or decimals; set decimal=point or decimal=comma", marks
        )
    texts = [readings[0][cell] or cell for cell in cells] if readings else cells
    return from_texts(texts, lambda at: rows[at // len(paid)].place(paid[at % len(paid)]), limits)
