"""Errors and uncomputed formulas in Office Open XML."""

import string
import zipfile

from solvers.formats.workbooks.cell_errors.parts import (
    CellErrors,
    elements,
    feed,
    linked_path,
    local_name,
    new_parser,
)


def cell_errors(archive: zipfile.ZipFile, sheet: str) -> CellErrors:
    has_links = "_rels/.rels" in archive.namelist()
    path = linked_path(archive, "", "officeDocument") if has_links else "xl/workbook.xml"
    book = [(local_name(element.tag), element.attrib) for element in elements(archive, path)]
    entry = next(own for tag, own in book if tag == "sheet" and own.get("name") == sheet)
    link = next(value for name, value in entry.items() if name.endswith("}id"))
    reader = _SheetReader()
    feed(reader.parser, archive, linked_path(archive, path, link))
    # XlsxWriter saves 0 for every formula, and asks the spreadsheet to work them out on loading.
    is_stale = any(
        tag == "calcPr" and own.get("fullCalcOnLoad") in ("1", "true") for tag, own in book
    )
    if is_stale and reader.results == {"0"}:
        return {reader.first_formula: None}
    return reader.found


class _SheetReader:
    """Most cells are plain, so end tags and text are handled only in a formula or an error."""

    def __init__(self) -> None:
        self.found: CellErrors = {}
        self.results: set[str] = set()  # the first two different results of formulas
        self.first_formula = 0, 0
        self._row, self._named, self._since, self._type = 0, "", 0, ""
        self._value: str | None = None
        self._is_formula = False
        self.parser = new_parser()
        self.parser.StartElementHandler = self._start

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = local_name(name)
        if tag == "c":
            self._type, self._value = attributes.get("t", ""), None
            if "r" in attributes:
                self._named, self._since = attributes["r"], 0
            else:
                self._since += 1
            if self._type == "e":
                self.parser.EndElementHandler = self._end
        elif tag == "v" and self.parser.EndElementHandler:
            self._value, self.parser.CharacterDataHandler = "", self._add_text
        elif tag == "f" and "/excel/" not in name:  # that namespace has the formulas of formats
            self._is_formula, self.parser.EndElementHandler = True, self._end
        elif tag == "row":
            self._row, self._named, self._since = int(attributes.get("r", self._row + 1)), "", 0

    def _add_text(self, text: str) -> None:
        self._value = (self._value or "") + text

    def _end(self, name: str) -> None:
        self.parser.CharacterDataHandler = None
        if local_name(name) != "c":
            return
        value = (self._value or "").strip()
        if self._type == "e":
            self.found[self._address()] = value
        elif not value and self._type not in ("str", "inlineStr"):  # whose result is the empty text
            self.found[self._address()] = None
        if self._is_formula and len(self.results) < 2:
            self.first_formula = self.first_formula if self.results else self._address()
            self.results.add(value)
        self._is_formula, self.parser.EndElementHandler = False, None

    def _address(self) -> tuple[int, int]:
        """A cell need not say where it is, and then follows the one before."""
        letters = self._named.rstrip(string.digits).upper()
        column = sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters[::-1]))
        return int(self._named[len(letters) :] or self._row), column + self._since
