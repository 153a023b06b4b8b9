"""The cells of an .xlsx that calamine takes for blank: errors, and formulas never computed."""

import posixpath
import re
import zipfile

from defusedxml import ElementTree

from solvers.formats.archives import blaming_the_file
from solvers.games.errors import InvalidInput, quoted

_UNCOMPUTED = re.compile(rb"(?:</f>|<f\b[^<>]*+/>)\s*+(?:<v\s*+/>|<v></v>)?\s*+</c>")
_ERROR = re.compile(rb't="e"[^<>]*+>(?:<f\b[^<>]*+>[^<]*+(?:</f>)?)?<v>([^<]{1,20})')
_ADDRESS = re.compile(rb'<c\b[^<>]*?\br="([A-Z]{1,3})(\d{1,9})"([^<>]*)')


def unseen_cells(archive: zipfile.ZipFile, sheet: str) -> dict[tuple[int, int], str]:
    """Each error, by its row and column from 1. A formula with no result is refused."""
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    with blaming_the_file("workbook"):
        xml = archive.read(_path_of(archive, sheet))
    for found in _UNCOMPUTED.finditer(xml):
        row, column, attributes = _address(xml, found.start())
        if b't="str"' not in attributes:  # its result is the empty text
            raise InvalidInput(
                f"sheet {quoted(sheet)} row {row} column {column} is a formula with no saved "
                "result; open the workbook in a spreadsheet and save it again"
            )
    errors = _ERROR.finditer(xml) if b't="e"' in xml else ()
    return {_address(xml, found.start())[:2]: found[1].decode(errors="replace") for found in errors}


def _path_of(archive: zipfile.ZipFile, sheet: str) -> str:
    book, links = (
        ElementTree.fromstring(archive.read(name), forbid_dtd=True)
        for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    entry = next(e for e in book.iter() if e.tag.endswith("sheet") and e.get("name") == sheet)
    link = next(value for name, value in entry.attrib.items() if name.endswith("}id"))
    target = next(e.get("Target") for e in links if e.get("Id") == link)
    return posixpath.normpath(posixpath.join("xl", target)).lstrip("/")


def _address(xml: bytes, inside: int) -> tuple[int, int, bytes]:
    found = _ADDRESS.match(xml, max(xml.rfind(b"<c ", max(inside - 2**15, 0), inside), 0))
    if not found:
        return 0, 0, b""
    column = sum((letter - 64) * 26**place for place, letter in enumerate(found[1][::-1]))
    return int(found[2]), column, found[3]
