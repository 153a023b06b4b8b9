"""Workbooks whose errors, or formulas with no result, would otherwise drop out of the game."""

import io
import struct
import zipfile

import pytest
import xlwt

from solvers import Game, InvalidInput

OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
ODF = "urn:oasis:names:tc:opendocument:xmlns"


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def links(kind, target):
    link = f'<Relationship Id="r1" Type="{OFFICE}/{kind}" Target="{target}"/>'
    package = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{package}">{link}</Relationships>'


def package(ending, book, sheet):
    return zipped(
        {
            "[Content_Types].xml": "<Types/>",
            "_rels/.rels": links("officeDocument", f"/xl/workbook.{ending}"),
            f"xl/workbook.{ending}": book,
            f"xl/_rels/workbook.{ending}.rels": links("worksheet", f"worksheets/one.{ending}"),
            f"xl/worksheets/one.{ending}": sheet,
        }
    )


def xlsx(last, prefix="", addressed=True, settings=""):
    cells = [["><v>1</v>", "><v>2</v>"], ["><v>3</v>", "><v>4</v>"], [last, last]]
    rows = "".join(
        "<row{}>{}</row>".format(
            f' r="{i}"' * addressed,
            "".join(
                "<c{}{}</c>".format(f' r="{j}{i}"' * addressed, cell)
                for j, cell in zip("AB", row, strict=True)
            ),
        )
        for i, row in enumerate(cells, 1)
    )
    sheets = f'<sheets><sheet name="s" sheetId="1" r:id="r1"/></sheets>{settings}'
    parts = (
        f'<workbook xmlns="{MAIN}" xmlns:r="{OFFICE}">{sheets}</workbook>',
        f'<worksheet xmlns="{MAIN}"><sheetData>{rows}</sheetData></worksheet>',
    )
    if prefix:
        parts = (
            p.replace("<", "<x:").replace("<x:/", "</x:").replace("xmlns=", "xmlns:x=")
            for p in parts
        )
    return package("xml", *parts)


def ods(last):
    def row(*cells):
        return "<table:table-row>{}</table:table-row>".format(
            "".join(f"<table:table-cell {cell}</table:table-cell>" for cell in cells)
        )

    numbers = [f'office:value-type="float" office:value="{n}">' for n in range(1, 5)]
    rows = row(*numbers[:2]) + row(*numbers[2:]) + row(f'table:number-columns-repeated="2" {last}')
    names = " ".join(f'xmlns:{name}="{ODF}:{name}:1.0"' for name in ("office", "table", "text"))
    calc = 'xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'
    body = (
        f'<office:spreadsheet><table:table table:name="s">{rows}</table:table></office:spreadsheet>'
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {names} {calc}><office:body>{body}"
            "</office:body></office:document-content>",
        }
    )


def xls():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("s")
    for column in range(2):
        sheet.write(0, column, 1 + column)
        sheet.write(1, column, 3 + column)
        sheet.row(2).set_cell_error(column, "#DIV/0!")
    book.save(file)
    return file.getvalue()


def xlsb():
    def record(kind, body=b""):
        return (
            bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7])
            + bytes([len(body)])
            + body
        )

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    sheet = record(148, struct.pack("<4I", 0, 2, 0, 1)) + record(145)
    for row in range(3):
        sheet += record(0, struct.pack("<I13x", row))
        for column in range(2):
            number = record(5, struct.pack("<I4xd", column, 1 + 2 * row + column))
            sheet += number if row < 2 else record(3, struct.pack("<I4xB", column, 7))
    book = record(156, bytes(8) + text("r1") + text("s")) + record(144) + record(157)
    return package("bin", book, sheet + record(146))


ERROR, UNCOMPUTED = "row 3 column 1 is '#DIV/0!'", "row 3 column 1 is a formula with no saved"
FORMULA, SHOWN = 'table:formula="of:=1/0"', "<text:p>#DIV/0!</text:p>"


@pytest.mark.parametrize("prefix", ["", "x"])
@pytest.mark.parametrize("addressed", [True, False])
@pytest.mark.parametrize(
    ("last", "message"),
    [
        (' t="e"><f>1/0</f><v>#DIV/0!</v>', ERROR),
        (" t = 'e'>\n  <v>#DIV/0!</v>\n", ERROR),
        ("><f>1+1</f>", UNCOMPUTED),
        ('><f t="shared" si="0"/><v></v>', UNCOMPUTED),
    ],
)
def test_a_last_row_of_an_xlsx(last, message, prefix, addressed):
    with pytest.raises(InvalidInput, match=message):
        Game.parse(xlsx(last, prefix, addressed))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (ods(f'{FORMULA} office:value-type="string" office:string-value="">{SHOWN}'), ERROR),
        (ods(f'{FORMULA} calcext:value-type="error">{SHOWN}'), ERROR),
        (
            ods(f'office:value-type="float" office:value="0" calcext:value-type="error">{SHOWN}'),
            ERROR,
        ),
        (ods(f"{FORMULA}>"), UNCOMPUTED),
        (xlsx("><f>1+1</f><v>0</v>", settings='<calcPr fullCalcOnLoad="1"/>'), UNCOMPUTED),
        (xls(), ERROR),
        (xlsb(), ERROR),
    ],
    ids=lambda value: "file" if isinstance(value, bytes) else value[-9:],
)
def test_a_last_row_of_other_workbooks(data, message):
    with pytest.raises(InvalidInput, match=message):
        Game.parse(data)


@pytest.mark.parametrize(
    ("data", "last"),
    [
        (xlsx("><f>1-1</f><v>0</v>", "x"), [[0, 0]]),
        (xlsx(' t="str"><f>""</f><v></v>', "x"), []),
        (ods(f'{FORMULA} office:value-type="float" office:value="5"><text:p>5</text:p>'), [[5, 5]]),
        (ods(f"{FORMULA}><text:p/>"), []),
    ],
    ids=range(4),
)
def test_a_formula_with_a_result_is_that_result(data, last):
    assert Game.parse(data, labels="none").A.tolist() == [[1, 2], [3, 4], *last]
