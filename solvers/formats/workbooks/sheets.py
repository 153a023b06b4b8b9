"""Finding the game among a workbook's sheets."""

import contextlib
import subprocess
import tempfile
import zipfile
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

import msgspec
import numpy as np

from solvers.core.errors import Choice, InputTooLarge, InvalidInput, quoted
from solvers.core.limits import Limits
from solvers.formats.contents import Contents
from solvers.formats.logs.log_or_table import read_cells
from solvers.formats.logs.reader import names_entrants
from solvers.formats.logs.records import records_of_grid
from solvers.formats.options import ReadOptions
from solvers.formats.tables.grid import Grid, Row, cell_of, rows_of
from solvers.formats.tables.label_evidence import are_alike
from solvers.formats.tables.matchups import is_patterned
from solvers.formats.tables.player_names import are_players, mentions
from solvers.formats.workbooks.cell_errors import error_cells
from solvers.interrupt import check_cancelled
from solvers.spawning import start_python

_PROGRAM = Path(__file__).with_name("unpacking.py")
_LEAST_MEMORY, _MEMORY_PER_BYTE = 2**29, 40
_LEAST_SECONDS, _BYTES_PER_SECOND = 5, 10**6  # of processor time


class _Sheet(NamedTuple):
    name: str
    is_visible: bool
    start: tuple[int, int]
    values: list[list[Any]]


_decode_sheets = msgspec.msgpack.Decoder(list[_Sheet] | str).decode


def read_workbook(
    data: bytes, archive: zipfile.ZipFile | None, limits: Limits, options: ReadOptions
) -> Contents:
    size = sum(member.file_size for member in archive.infolist()) if archive else len(data)
    sheets = {sheet.name: sheet for sheet in _unpacked(data, size, limits)}
    visible = [name for name, sheet in sheets.items() if sheet.is_visible]
    tables = {
        name: _rows(sheets[name], error_cells(data, archive, name), limits)
        for name in _asked(sheets, options) or visible
    }
    names = list(tables) if options.sheets else _with_payoffs(tables)
    halves = []
    for name in names:
        try:
            halves.append(
                read_cells([Grid(tables[name], f"sheet {quoted(name)}")], limits, options)
            )
        except InvalidInput as error:
            if len(names) == 2 and not options.sheets and not error.choices:
                error.choices = _choices([other for other in names if other != name])
            raise
    matrices = [matrix for half in halves for matrix in half.matrices]
    if len(names) == 2:
        matrices = [
            # The caller's order stands, whatever the sheets are called.
            matrix._replace(names=() if options.sheets else (name, *matrix.names))
            for name, matrix in zip(names, matrices, strict=False)
        ]
        are_tournaments = all(is_patterned([matrix.payoffs.floats]) for matrix in matrices)
        are_tournaments |= any(matrix.counts is not None for matrix in matrices)
        shapes = {frozenset(half.matrices[0].payoffs.shape) for half in halves}
        are_a_and_b = are_players(*names) or (len(shapes) == 1 and not are_tournaments)
        if any(len(half.matrices) == 2 for half in halves) or not (options.sheets or are_a_and_b):
            raise _several_games(names)
    notes = [note for half in halves for note in half.notes]
    if others := [name for name, rows in tables.items() if rows and name not in names]:
        notes.append(f"Sheets passed over: {', '.join(map(quoted, others[:6]))}.")
    obeyed = halves[0].obeyed | {"sheets"}
    if options.format == "table":
        obeyed |= {"format"}
    return Contents(matrices, "a workbook", notes, obeyed)


def _unpacked(data: bytes, size: int, limits: Limits) -> list[_Sheet]:
    most_cells = 3 * limits.max_cells + 4 * limits.max_actions
    bounds = (
        most_cells,
        _LEAST_MEMORY + _MEMORY_PER_BYTE * size,
        _LEAST_SECONDS + size // _BYTES_PER_SECOND,
    )
    with tempfile.TemporaryFile() as workbook:
        workbook.write(data)
        workbook.seek(0)
        with start_python(str(_PROGRAM), *bounds, stdin=workbook, stdout=subprocess.PIPE) as child:
            try:
                while child.returncode is None:
                    check_cancelled()
                    with contextlib.suppress(subprocess.TimeoutExpired):
                        output = child.communicate(timeout=0.01)[0]
            finally:
                child.kill()
    answer = None if child.returncode else _decode_sheets(output)
    if answer is None or (isinstance(answer, str) and "limit exceeded" in answer):
        raise InputTooLarge("the workbook is damaged, or a sheet of it reaches too far to be read")
    if isinstance(answer, str):
        state = "encrypted" if "Password" in answer else "damaged or cut short"
        raise InvalidInput(f"the workbook is {state}: {quoted(answer, 100)}")
    return answer


def _asked(sheets: dict[str, _Sheet], options: ReadOptions) -> list[str]:
    if not options.sheets:
        return []
    chosen = [options.sheets] if options.sheets in sheets else options.sheets.split(",")
    chosen = [name if name in sheets else name.strip() for name in chosen]
    for name in chosen:
        if name not in sheets:
            raise InvalidInput(f"the workbook has no sheet {quoted(name)}")
    if len(chosen) > 2 or len(set(chosen)) < len(chosen):
        raise InvalidInput("sheets takes one name, or two different ones")
    return chosen


def _rows(sheet: _Sheet, errors: dict[tuple[int, int], str], limits: Limits) -> list[Row]:
    """An error may lie outside the range that calamine gives."""
    (top, start), values = sheet.start, sheet.values
    corners = [*errors]
    if values:
        corners += [(top + 1, start + 1), (top + len(values), start + len(values[0]))]
    if not corners:
        return []
    (first, left), (last, right) = np.min(corners, 0).tolist(), np.max(corners, 0).tolist()
    limits.check_entries((last - first + 1) * (right - left + 1))
    lines = {}
    for number in range(first, last + 1):
        check_cancelled()
        cells = lines[number] = [""] * (right - left + 1)
        if top < number <= top + len(values):
            row = values[number - top - 1]
            cells[start + 1 - left : start + 1 - left + len(row)] = map(cell_of, row)
    for (number, column), error in errors.items():
        lines[number][column - left] = error
    rows = rows_of(lines.items(), f"sheet {quoted(sheet.name)} row")
    return [row._replace(first_column=left) for row in rows]


def _holds_a_game(rows: list[Row]) -> bool:
    """A log may have no number in it."""
    return any(row.has_values for row in rows) or names_entrants(records_of_grid(Grid(rows, "")))


def _with_payoffs(tables: dict[str, list[Row]]) -> list[str]:
    names = [name for name, rows in tables.items() if _holds_a_game(rows)]
    if not names:
        raise InvalidInput("no visible sheet of the workbook has payoffs")
    if len(names) > 2:
        named = [name for name in names if mentions(name)]
        if len(named) != 2 or not are_players(*named) or are_alike(names):
            raise _several_games(names)
        return named
    for name, rows in tables.items() if len(names) == 1 else ():
        has_same_heading = bool(rows) and rows[0].cells == tables[names[0]][0].cells
        if name not in names and (has_same_heading or are_players(name, names[0])):
            raise InvalidInput(
                f"sheet {quoted(name)} has no payoffs, though it seems to go with "
                f"{quoted(names[0])}; fill it, or set sheets=NAME to read the other alone"
            )
    return names


def _several_games(names: list[str]) -> InvalidInput:
    listed = ", ".join(map(quoted, names[:6]))
    message = f"the sheets {listed} hold more than one game; set sheets=NAME to choose"
    return InvalidInput(message, _choices(names))


def _choices(names: list[str]) -> list[Choice]:
    alone = [(f"{quoted(name)} alone", name) for name in names[:5]]
    pairs = [
        (f"A in {quoted(a)} and B in {quoted(b)}", f"{a},{b}")
        for a, b in combinations(names[:3], 2)
    ]
    return [{"label": label, "options": {"sheets": sheets}} for label, sheets in alone + pairs]
