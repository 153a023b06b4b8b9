"""A program that turns a workbook on its standard input into its sheets' cells, in MessagePack.

It is a process of its own because calamine cannot be interrupted, and because a stray cell far out,
or a damaged file, makes it ask for more memory than there is and abort.
"""

import contextlib
import datetime
import io
import resource
import sys
from typing import Any

import msgspec
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def _plain(value: Any) -> Any:
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        # What a spreadsheet makes of a typed 1/3. It must never read as a number.
        return f"the date {value}".removesuffix(" 00:00:00")
    return value


def _sheets(data: bytes, most_cells: int) -> list[Any]:
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)), []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            if (most_cells := most_cells - sheet.height * sheet.width) < 0:
                raise MemoryError
            rows = [[*map(_plain, row)] for row in sheet.to_python()]
            is_visible = about.visible == SheetVisibleEnum.Visible
            sheets.append((about.name, is_visible, sheet.start or (0, 0), rows))
    return sheets


def main(*bounds: str) -> None:
    most_cells, most_bytes, most_seconds = map(int, bounds)
    for kind, most in ((resource.RLIMIT_AS, most_bytes), (resource.RLIMIT_CPU, most_seconds)):
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(kind, (most, most))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        answer: Any = _sheets(sys.stdin.buffer.read(), most_cells)
    except MemoryError:
        sys.exit(1)
    except BaseException as error:  # a panic is no Exception
        answer = f"{type(error).__name__}: {error}"
    sys.stdout.buffer.write(msgspec.msgpack.encode(answer))
