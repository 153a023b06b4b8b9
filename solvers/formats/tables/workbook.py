"""Excel workbooks."""

import datetime
import io
import warnings
from collections.abc import Iterator
from typing import Any

from solvers.formats.archives import blaming_the_file
from solvers.formats.assembly import assemble
from solvers.formats.options import ReadOptions
from solvers.formats.tables.grid import Row, Stored, trimmed
from solvers.formats.tables.layout import find_matrices
from solvers.games.errors import InvalidInput, quoted
from solvers.games.game import Game
from solvers.games.interrupt import pulse
from solvers.games.limits import Limits


def read_workbook(data: bytes, limits: Limits, options: ReadOptions) -> Game:
    import openpyxl  # slow to import, and seldom needed

    with blaming_the_file("workbook"), warnings.catch_warnings(action="ignore"):
        written, computed = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results)
            for results in (False, True)
        )
        tables = {
            name: list(_rows(written[name], computed[name], limits))
            for name in _sheet_names(written, options)
        }
    if not options.sheets:
        tables = {name: rows for name, rows in tables.items() if any(r.has_values for r in rows)}
    if not tables:
        raise InvalidInput("no visible sheet of the workbook has payoffs")
    matrices = []
    for name, rows in tables.items() if len(tables) <= 2 else ():
        found = find_matrices(rows, options, limits)
        matrices += found if len(tables) == 1 else [matrix._replace(name=name) for matrix in found]
    if not 1 <= len(matrices) <= 2:
        names = ", ".join(map(quoted, list(tables)[:6]))
        raise InvalidInput(f"the sheets {names} hold more than one game; set sheets to choose")
    if options.sheets and len(tables) == 2:
        matrices = [matrix._replace(name="") for matrix in matrices]  # the caller gave the order
    return assemble(matrices, limits)


def _sheet_names(book: Any, options: ReadOptions) -> list[str]:
    names = [sheet.title for sheet in book.worksheets]
    if not options.sheets:
        return [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
    chosen = [options.sheets] if options.sheets in names else options.sheets.split(",")
    for name in chosen:
        if name.strip() not in names:
            raise InvalidInput(f"the workbook has no sheet {quoted(name)}")
    return [name.strip() for name in chosen]


def _rows(written: Any, computed: Any, limits: Limits) -> Iterator[Row]:
    for sheet in (written, computed):
        sheet.reset_dimensions()  # some programs state them wrongly
    results, seen = enumerate(computed.iter_rows(values_only=True), 1), 0
    for number, values in enumerate(written.iter_rows(values_only=True), 1):
        pulse()
        seen += len(values) + 1
        limits.check_entries(seen)
        row = Row(number, [], sheet=f"sheet {quoted(written.title)}")
        # The second pass, for the formulas' results, goes only as far as it is needed.
        has_formula = any(map(_is_formula, values))
        shown = next(cells for at, cells in results if at == number) if has_formula else values
        for index, (value, result) in enumerate(zip(values, shown, strict=True)):
            if _is_formula(value) and result is None:
                raise InvalidInput(
                    f"{row.place(index)} is a formula with no saved result; "
                    "open the workbook in a spreadsheet and save it again"
                )
            row.cells.append(_text(result))
        if trimmed(row.cells):
            yield row


def _is_formula(value: Any) -> bool:
    return value.startswith("=") if isinstance(value, str) else hasattr(value, "ref")


def _text(value: Any) -> str:
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        # What a spreadsheet makes of a typed 1/3. It must never read as a number.
        return f"the date {value}".removesuffix(" 00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(repr(value))
    return "" if value is None else str(value).strip()
