"""The cells that calamine takes for blank: errors, and formulas that were never computed.

Left blank, a row of them would drop out, and the rest would be read as a smaller game.
"""

import zipfile

from solvers.core.errors import InvalidInput, quoted
from solvers.formats.decoding.archives import as_invalid_input
from solvers.formats.tables.cells import is_malformed
from solvers.formats.workbooks.cell_errors import binary, ods, xlsx


def error_cells(
    data: bytes, archive: zipfile.ZipFile | None, sheet: str
) -> dict[tuple[int, int], str]:
    """Each error, by its row and column from 1. A formula with no result is refused."""
    with as_invalid_input("workbook"):
        if archive is None:
            found = binary.in_xls(data, sheet)
        elif "content.xml" in archive.namelist():
            found = ods.cell_errors(archive, sheet)
        elif "xl/workbook.bin" in archive.namelist():
            found = binary.in_xlsb(archive, sheet)
        else:
            found = xlsx.cell_errors(archive, sheet)
    for (row, column), text in found.items():
        if text is None:
            raise InvalidInput(
                f"sheet {quoted(sheet)} row {row} column {column} is a formula with no saved "
                "result; open the workbook in a spreadsheet and save it again"
            )
    return {at: text if text and is_malformed(text) else "#ERROR!" for at, text in found.items()}
