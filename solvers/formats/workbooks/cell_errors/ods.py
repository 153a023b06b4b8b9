"""Errors and uncomputed formulas in OpenDocument."""

import zipfile
from itertools import product

from solvers.formats.workbooks.cell_errors.parts import CellErrors, feed, local_name, new_parser

_TABLE = "urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_CELLS = (_TABLE + "table-cell", _TABLE + "covered-table-cell")
_MOST_REPEATS = 100  # a cell can say that it is repeated a billion times


def cell_errors(archive: zipfile.ZipFile, sheet: str) -> CellErrors:
    reader = _ContentReader(sheet)
    feed(reader.parser, archive, "content.xml")
    return reader.found


class _ContentReader:
    def __init__(self, sheet: str) -> None:
        self.found: CellErrors = {}
        self._sheet, self._is_wanted = sheet, False
        self._rows = self._columns = range(1, 1)
        self._cell: dict[str, str] = {}
        self._text: str | None = None  # of the cell's last paragraph; its comment comes before
        self.parser = new_parser()
        self.parser.StartElementHandler = self._start

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if name in _CELLS:
            self._columns = _after(
                self._columns, attributes.get(_TABLE + "number-columns-repeated")
            )
            is_error = attributes.get(_CALC + "value-type") == "error"
            if self._is_wanted and (is_error or _TABLE + "formula" in attributes):
                self._cell, self._text, self.parser.EndElementHandler = attributes, None, self._end
        elif name == _TABLE + "table-row":
            self._rows = _after(self._rows, attributes.get(_TABLE + "number-rows-repeated"))
            self._columns = range(1, 1)
        elif name == _TABLE + "table":
            self._is_wanted = attributes.get(_TABLE + "name") == self._sheet
            self._rows = range(1, 1)
        elif self.parser.EndElementHandler and local_name(name) == "p":
            self._text, self.parser.CharacterDataHandler = "", self._add_text

    def _add_text(self, text: str) -> None:
        self._text = (self._text or "") + text

    def _end(self, name: str) -> None:
        if name == _OFFICE + "annotation":
            self._text = self.parser.CharacterDataHandler = None
        if name not in _CELLS:
            return
        self.parser.EndElementHandler = self.parser.CharacterDataHandler = None
        text, cell = self._text and self._text.strip(), self._cell
        has_value = _OFFICE + "value-type" in cell
        # Without the mark, an error is a formula that shows some text and has none as its value.
        is_error = text and (not has_value or cell.get(_OFFICE + "string-value") == "")
        if cell.get(_CALC + "value-type") == "error" or is_error:
            self._mark(text or "")
        elif text is None and not has_value:
            self._mark(None)

    def _mark(self, text: str | None) -> None:
        cells = product(self._rows[:_MOST_REPEATS], self._columns[:_MOST_REPEATS])
        self.found |= dict.fromkeys(cells, text)


def _after(before: range, repeats: str | None) -> range:
    return range(before.stop, before.stop + int(repeats or 1))
