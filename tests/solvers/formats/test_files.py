"""Files as people really save them."""

import datetime
import io
import json
import random

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

from solvers import Game, InvalidInput
from solvers.formats import ReadOptions, read_game
from tests.support.games import CORPUS, needs_corpus

A, B = [[3, -1.5, 0], [2.25, 5, -4]], [[1, 2, 7], [-6, 0.5, 8]]
ROWS, COLUMNS = ["été", "down"], ["l", "m", "r"]
BLOCKS = "3,-1.5,0\n2.25,5,-4\n\n1,2,7\n-6,0.5,8\n"
LABELLED = ",l,m,r\nété,3,-1.5,0\ndown,2.25,5,-4\n\n,l,m,r\nété,1,2,7\ndown,-6,0.5,8\n"
PAIRS = "3, 1\t-1.5, 2\t0, 7\n2.25, -6\t5, 0.5\t-4, 8\n"
BOTH_MATRICES = {
    "blocks": BLOCKS,
    "labelled": LABELLED,
    "titled, B first": "Try, 2nd\n\nB\n1,2,7\n-6,0.5,8\nA\n3,-1.5,0\n2.25,5,-4\n\nBy us\n",
    "double spaced": BLOCKS.replace("\n", "\n\n"),
    "rows of commas": BLOCKS.replace("\n\n", "\n,,\n") + ",,\n",
    "no gap": "u,3,-1.5,0\nd,2.25,5,-4\nu,1,2,7\nd,-6,0.5,8\n",
    "side by side": "3,-1.5,0,,1,2,7\n2.25,5,-4,,-6,0.5,8\n",
    "indented": "\n" + "".join(f",,{line},\n" for line in BLOCKS.splitlines()),
    "decimal commas": LABELLED.replace(",", ";").replace(".", ","),
    "Excel's hint": "sep=;\n" + BLOCKS.replace(",", ";"),
    "minus signs": BLOCKS.replace("-", "\u2212"),
    "spaces": BLOCKS.replace(",", "  "),
    "pairs": PAIRS,
    "bracketed pairs": "(3,1),(-1.5,2),(0,7)\n(2.25,-6),(5,0.5),(-4,8)",
    "pairs under numbers": ',10,20,35\n1,"3,1","-1.5,2","0,7"\n2,"2.25,-6","5,0.5","-4,8"',
    "lrsnash": "2 3\n\n3 -3/2 0\n9/4 5 -4\n\n1 2 7\n-6 1/2 8\n\nA remark with 1 number\n",
    "GameTracer": "2\n2 3\n\n3 2.25 -1.5 5 0 -4\n1 -6 2 0.5 7 8\n",
    "GAMUT": "# a game\n"
    + "".join(
        f"[{i + 1}  {j + 1}] :\t[ {A[i][j]} {B[i][j]} ]\n" for j in range(3) for i in range(2)
    ),
    "JSON pairs": json.dumps(np.stack([A, B], axis=2).tolist()),
    "JSON request": json.dumps({"game": {"A": A, "B": B}}),
}


def read(data, **options):
    return read_game(
        data.encode() if isinstance(data, str) else data, options=ReadOptions(**options)
    )


def saved(save, *arrays, **named):
    file = io.BytesIO()
    save(file, *arrays, **named)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def frames_saved(engine):
    file = io.BytesIO()
    with pd.ExcelWriter(file, engine=engine) as book:
        for name, matrix in (("Player 2", B), ("Player 1", A)):
            pd.DataFrame(matrix, ROWS, COLUMNS).to_excel(book, sheet_name=name)
    return file.getvalue()


def old_workbook(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("game")
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            sheet.write(i + 2, j + 1, value)
    return saved(book.save)


BINARY = {
    "ods": frames_saved("odf"),
    "xls": old_workbook([*A, [], *B]),
    "npy of two": saved(np.save, np.array([A, B])),
    "npz": saved(np.savez_compressed, B=np.asfortranarray(B), A=np.array(A, ">f4")),
    "two sheets": workbook(notes=[["hello"]], first=A, second=B),
    "two blocks": workbook(only=[["A title"], [], *A, [], *B]),
}


@pytest.mark.parametrize("name", BOTH_MATRICES)
@pytest.mark.parametrize(
    ("encoding", "newline"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\r")],
)
def test_every_text_form_is_the_same_game(name, encoding, newline):
    game = read(BOTH_MATRICES[name].replace("\n", newline).encode(encoding))
    assert (game.A.tolist(), game.B.tolist(), game.assumed_zero_sum) == (A, B, False)


@pytest.mark.parametrize("name", BINARY)
def test_every_binary_form_is_the_same_game(name):
    game = read(BINARY[name])
    assert (game.A.tolist(), game.B.tolist()) == (A, B)


@pytest.mark.parametrize(
    ("text", "rows", "columns"),
    [
        ("3,-1.5,0\n2.25,5,-4", None, None),
        ("A title\nl,m,r\n3,-1.5,0\n2.25,5,-4", None, COLUMNS),
        ("été,3,-1.5,0\n\ndown,2.25,5,-4", ROWS, None),
        ("l,m,r\nété,3,-1.5,0\ndown,2.25,5,-4", ROWS, COLUMNS),
        ("A title\nwho,l,m,r\nété,3,-1.5,0\ndown,2.25,5,-4", ROWS, COLUMNS),
        ("who,l,m,r,note\n,-,-,-\nété,3,-1.5,0,checked\ndown,2.25,5,-4,", ROWS, COLUMNS),
        ("l,m,r,who\n3,-1.5,0,été\n2.25,5,-4,down", ROWS, COLUMNS),
        (",0,1,2\n0,3,-1.5,0\n1,2.25,5,-4", ["0", "1"], ["0", "1", "2"]),
        (",,Them\n,,l,m,r\nUs,été,3,-1.5,0\n,down,2.25,5,-4", ROWS, COLUMNS),
    ],
)
def test_one_matrix_is_zero_sum_with_whatever_labels_it_has(text, rows, columns):
    game = read(text)
    assert (game.A.tolist(), (-game.B).tolist(), game.assumed_zero_sum) == (A, A, True)
    assert (game.row_labels, game.column_labels) == (rows, columns)


def test_a_code_page_is_assumed_aloud_or_asked_for():
    western = read(LABELLED.encode("cp1252"))
    assert western.row_labels == ROWS
    assert "Windows-1252" in western.notes[0]
    cyrillic = LABELLED.replace("été", "верх").encode("cp1251")
    with pytest.raises(InvalidInput, match=r"line 2 .* set encoding"):
        read(cyrillic)
    assert read(cyrillic, encoding="cp1251").row_labels[0] == "верх"


@pytest.mark.parametrize(
    ("data", "option", "readings"),
    [
        ("1,2;3,4\n5,6;7,8", "decimal=comma", {"decimal=comma": 1.2, "layout=pairs": 1}),
        ('"1,234",5\n6,7', "decimal=point", {"decimal=point": 1234, "decimal=comma": 1.234}),
        ("1.234;5\n6;7", "decimal=comma", {"decimal=point": 1.234, "decimal=comma": 1234}),
        ("1,9,4\n2,5,6\n3,0,1", "labels=rows", {"labels=rows": 9, "labels=none": 1}),
        ("id,l,r\n7,9,4\n4,5,6", "labels=both", {"labels=both": 9, "labels=columns": 7}),
        ("0,1,2\n9,8,7\n5,0,1", "labels=columns", {"labels=columns": 9, "labels=none": 0}),
        ("x,2\n3,4", "labels=rows", {"labels=rows": 2, "labels=both": 4}),
        ("5,2\n\n3,4", "layout=single", {"layout=single": 5, "layout=blocks": 5}),
        ("2 2\n3 4\n5 1", "format=table", {"format=table": 2}),
        (saved(np.save, np.arange(8).reshape(2, 2, 2)), "layout=pairs", {"layout=pairs": 0}),
        (workbook(a=[[1]], b=[[2]], c=[[3]]), "sheets", {"sheets=c,a": 3}),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(data, option, readings):
    with pytest.raises(InvalidInput, match=option):
        read(data)
    for setting, first_payoff in readings.items():
        assert read(data, **dict([setting.split("=")])).A[0, 0] == first_payoff


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("1,2,3\n4,5", "line 2 has 2 payoffs; line 1 has 3"),
        (",-1.5,8\n2.25,5,-4\n7,0,1", "line 1 column 1 is empty"),
        ("é,1\n".encode() + b"\xe9,2", "line 2 has a byte that is not UTF-8"),
        ("u,1,n/a\nd,2,n/a", "line 1 column 3 is 'n/a'"),
        ("1,2,3\n4,,6", "line 2 column 2 is empty"),
        ("1,2\n4,oops", "line 2 column 2 is 'oops', not a number"),
        ("5,2\noops,4\n7,7", "line 2 column 1 is 'oops'"),
        ("nan,2\nnan,4", "line 1 column 1 is NaN"),
        ("1,2\n3,4\nx,y", "line 3 has no payoffs"),
        ("l,m,r\n1,2,\n3,4,", "line 2 column 3 is empty"),
        ("A\n1,2\n3,4\nB\n5,6", "is 2×2, but .* is 1×2"),
        (LABELLED[:-1].replace("down,-6", "up,-6"), "row 2 is 'down' in A but 'up' in B"),
        (",l,Total\nu,1,1\nd,2,2", "looks like a summary"),
        ('"1, 2",3', "does not fit"),
        ("hello there", "no known format"),
        ("[1 1] : [ 1 2 ]\n[2 2] : [ 1 2 ]", "no line for row 1 column 2"),
        ("3\n2 2 2\n1", "24 are needed"),
        ("[[[1, 2, 3]]]", "not a pair"),
        (saved(np.save, np.array([[1]], object)), "pickled objects"),
        (saved(np.save, np.eye(9))[:-8], "cut short"),
        (workbook(s=[[1, datetime.date(2026, 1, 3)], [2, 3]]), "row 1 column 2 is 'the date"),
        (workbook(s=[[1, "#DIV/0!"], [2, "#DIV/0!"]]), "row 1 column 2 is '#DIV/0!'"),
        (workbook(s=[[1], *[[]] * 40_000, [None] * 9000 + [2]]), "reaches too far"),
        (workbook(a=[[1]], b=[["=-a!A1"]]), "sheet 'b' row 1 column 1 is a formula"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_a_damaged_file_is_never_read_as_some_other_game(data, message):
    with pytest.raises(InvalidInput, match=message):
        read(data)


def test_a_title_does_not_turn_an_lrsnash_file_into_a_table():
    game = read("My game\n2 2\n\n1 2\n3 4\n\n5 6\n7 8\n")
    assert (game.A.tolist(), game.B.tolist()) == ([[1, 2], [3, 4]], [[5, 6], [7, 8]])


@pytest.mark.parametrize(
    "text",
    ["2" + "\n" * 10**5 + "1,x", "1,," * 10**4 + "\n1" * 10**4, '{"NaN' + '\\"' * 10**5],
    ids=["blank lines", "empty columns", "open string"],
)
def test_input_shaped_to_be_slow_is_refused(text):
    with pytest.raises(InvalidInput):
        read(text)


def test_two_files_hold_a_matrix_each(tmp_path):
    np.save(tmp_path / "mine.npy", A)
    (tmp_path / "theirs.csv").write_text(LABELLED.split("\n\n")[1], "utf-8")
    game = Game.read(tmp_path / "mine.npy", tmp_path / "theirs.csv")
    assert (game.A.tolist(), game.B.tolist(), game.row_labels) == (A, B, ROWS)


def test_the_names_of_two_files_say_which_is_b(tmp_path):
    for name, matrix in (("B", B), ("A", A)):
        np.savetxt(tmp_path / f"payoffs_{name}.csv", matrix, "%g", ",")
    with (
        open(tmp_path / "payoffs_B.csv") as first,
        open(tmp_path / "payoffs_A.csv", "rb") as second,
    ):
        game = Game.read(first, second)
    assert (game.A.tolist(), game.B.tolist()) == (A, B)
    assert "come second ('payoffs_A')" in game.notes[-1]


@pytest.mark.parametrize("orient", ["split", "table", "records", "values", "columns", "index"])
def test_every_json_of_pandas_is_the_same_game(orient):
    text = pd.DataFrame(A, ROWS, COLUMNS).to_json(orient=orient)
    options = {"orient": orient} if orient in ("columns", "index") else {}
    assert read(text, **options).A.tolist() == A


@needs_corpus
def test_gamuts_four_outputs_are_one_game():
    games = [Game.read(path) for path in (CORPUS / "formats").iterdir()]
    assert [game.shape for game in games] == [(3, 4)] * 4
    assert len({game.to_json() for game in games}) == 1


def mutated(data, draw):
    data = bytearray(data)
    for _ in range(draw.randint(1, 4)):
        at = draw.randrange(len(data) + 1)
        piece = draw.choice(
            [*(bytes([c]) for c in b'09,;.\t\n "(){}[]-e/x\\\0\xff'), b"", data[:at]]
        )
        data[at : at + draw.choice([0, 1, 1, 5])] = piece
    return bytes(data)


def fuzz(seeds):
    samples = [text.encode() for text in BOTH_MATRICES.values()] + list(BINARY.values())
    samples.append(read(LABELLED).to_nfg().encode())
    outcomes = set()
    for seed in seeds:
        draw = random.Random(seed)
        try:
            outcomes.add(read(mutated(draw.choice(samples), draw)).shape)
        except InvalidInput:
            outcomes.add("refused")
    return outcomes


def test_a_damaged_file_is_read_or_refused_but_never_crashes():
    assert {"refused", (2, 3)} <= fuzz(range(200))
