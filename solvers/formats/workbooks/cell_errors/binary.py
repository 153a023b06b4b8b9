"""Errors in Excel's two binary formats."""

import io
import struct
import zipfile
from collections.abc import Iterator

from solvers.forks import no_forks
from solvers.formats.workbooks.cell_errors.parts import CellErrors, linked_path, member
from solvers.interrupt import check_cancelled

# Records of [MS-XLSB]: BrtRowHdr; BrtCellError and BrtFmlaError; BrtBundleSh.
_ROW, _ERROR_CELLS, _SHEET = 0, (3, 11), 156
_BOOK = "xl/workbook.bin"


def in_xls(data: bytes, sheet: str) -> CellErrors:
    with no_forks():
        import xlrd

    found: CellErrors = {}
    quiet = {"logfile": io.StringIO(), "on_demand": True, "ragged_rows": True}
    with xlrd.open_workbook(file_contents=data, **quiet) as book:
        cells = book.sheet_by_name(sheet)
        for row in range(cells.nrows):
            for column, kind in enumerate(cells.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    code = cells.cell_value(row, column)
                    found[row + 1, column + 1] = xlrd.error_text_from_code.get(code, "")
    return found


def in_xlsb(archive: zipfile.ZipFile, sheet: str) -> CellErrors:
    with no_forks():
        from xlrd import error_text_from_code  # the two formats share their codes

    entries = (_texts(body[8:]) for kind, body in _records(archive, _BOOK) if kind == _SHEET)
    link = next(link for link, name in entries if name == sheet)
    found: CellErrors = {}
    for kind, body in _records(archive, linked_path(archive, _BOOK, link)):
        if kind == _ROW:
            check_cancelled()
            row = struct.unpack_from("<I", body)[0]
        elif kind in _ERROR_CELLS:
            column, _, code = struct.unpack_from("<IIB", body)
            found[row + 1, column + 1] = error_text_from_code.get(code, "")
    return found


def _records(archive: zipfile.ZipFile, path: str) -> Iterator[tuple[int, bytes]]:
    data, at = archive.read(member(archive, path)), 0
    while at < len(data):
        kind, at = _number(data, at)
        size, at = _number(data, at)
        yield kind, data[at : at + size]
        at += size


def _number(data: bytes, at: int) -> tuple[int, int]:
    """A variable-length integer (seven bits to a byte, lowest first), and where it ends."""
    number = 0
    for shift in range(0, 28, 7):
        number, at = number | (data[at] & 127) << shift, at + 1
        if data[at - 1] < 128:
            break
    return number, at


def _texts(data: bytes) -> tuple[str, str]:
    """Two UTF-16 strings, each after its length."""
    middle = 4 + 2 * int.from_bytes(data[:4], "little")
    return data[4:middle].decode("utf-16-le"), data[middle + 4 :].decode("utf-16-le")
