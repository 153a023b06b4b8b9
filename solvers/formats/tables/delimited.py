"""CSV, TSV and other delimited text."""

import contextlib
import csv
import io
import re
from collections.abc import Iterator

from solvers.formats.assembly import assemble
from solvers.formats.listings import without_comments
from solvers.formats.options import ReadOptions
from solvers.formats.tables.grid import Row, is_value, trimmed
from solvers.formats.tables.layout import find_matrices
from solvers.games.errors import InvalidInput
from solvers.games.game import Game
from solvers.games.interrupt import pulse
from solvers.games.limits import Limits

# In order of preference: a comma inside a cell is far likelier than a tab or a semicolon.
_DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[^\w\n]*+(?=\n)')
_BARE_PAIR = re.compile(r'("[^"]*+")|(\([^()"\n\t]*+\))')
_INVISIBLE = " \t\n\xa0\u200b\u200e\u200f\u202f\u2060\ufeff\x1a"
_SAMPLE = 2**16


def read_delimited(text: str, limits: Limits, options: ReadOptions) -> Game:
    limits.check_entries(max(map(text.count, "\t;|\n")))
    limits.check_entries(max(map(text.count, ", ")) // 2)
    name: str | None = options.delimiter
    if hint := _EXCEL_HINT.match(text):
        text = text[hint.end() :]
        name = name or next((key for key, mark in _DELIMITERS.items() if mark == hint[1]), None)
    text = _drop_leading_comments(text)
    name = name or max(_candidates(text, options), key=lambda key: _score(text[:_SAMPLE], key))
    rows = list(_rows(text, name))
    return assemble(
        find_matrices(rows, options.model_copy(update={"delimiter": name}), limits), limits
    )


def _drop_leading_comments(text: str) -> str:
    """Only "# " and "//" open a comment here: "#1" and "*" may be labels."""
    found = re.match(r"(?:[ \t]*+(?:(?:#[ #]|#$|//).*+)?\n)*+", text, re.MULTILINE)
    assert found
    return without_comments(found[0]) + text[found.end() :]


def _candidates(text: str, options: ReadOptions) -> list[str]:
    """A comma cannot both part cells and mark decimals, unless the cells are quoted."""
    taken = "comma" if options.decimal == "comma" and '"' not in text else None
    return [name for name in _DELIMITERS if name != taken]


def _score(sample: str, name: str) -> tuple[int, bool]:
    """The digits that this delimiter leaves in well-formed cells. With none, the comma wins."""
    digits = 0
    with contextlib.suppress(InvalidInput):
        for row in _rows(sample, name):
            if len(row.cells) > 1:
                digits += sum(
                    sum(map(str.isdigit, c)) for c in row.cells if is_value(c) and "\t" not in c
                )
    return digits, not digits and name == "comma"


def _rows(text: str, name: str) -> Iterator[Row]:
    if name in ("comma", "semicolon", "space") and "(" in text:
        text = _BARE_PAIR.sub(_quote_pair, text)
    lines = io.StringIO(text)
    reader = csv.reader(lines, delimiter=_DELIMITERS[name], skipinitialspace=True)
    try:
        for count, cells in enumerate(reader, 1):
            pulse()
            if cells := trimmed([cell.strip(_INVISIBLE) for cell in cells]):
                yield Row(count, cells)
    except csv.Error as error:
        raise InvalidInput(f"line {reader.line_num} cannot be read as a table: {error}") from None


def _quote_pair(match: re.Match[str]) -> str:
    opens_cell = match.string[max(match.start() - 1, 0) : match.start()] in ",; \n"
    return f'"{match[2]}"' if match[2] and opens_cell and is_value(match[2]) else match[0]
