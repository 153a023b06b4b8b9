"""Random games, written out as people write them."""

import csv
import io
from fractions import Fraction
from typing import NamedTuple

LAYOUTS = ("single", "stacked", "beside", "pairs", "columns", "long", "matchups")
SEPARATORS = (",", ";", "\t", "markdown", "aligned", " ")
NOTATIONS = ("integer", "small", "point", "comma", "percent", "currency", "fraction")
LABELS = ("none", "rows", "columns", "both", "numbered")
NAMES = (
    ["Up", "Middle", "Down", "Stay", "Leave"],
    ["ant", "bee", "cat", "dog", "eel"],
    ["Tit for tat", "Grim", "Always defect", "Pavlov", "Random"],
    ["s1", "s2", "s3", "s4", "s5"],
    ["Agent 1", "Agent 2", "Agent 3", "Agent 4", "Agent 5"],
    ["X", "Y", "None", "Z", "W"],
    ["été", "Ärger", "niño", "ça", "øl"],
)
TITLES = ("Payoff matrix", "My example", "Table 3: the entry game", "Results", "Season 9 results")
PLAYERS = (
    ("A", "B"),
    ("A =", "B ="),
    ("Player 1", "Player 2"),
    ("Player 1 payoffs", "Player 2 payoffs"),
    ("Payoffs to row player", "Payoffs to column player"),
    ("Row", "Column"),
    ("Firm 1's profit", "Firm 2's profit"),
)


class Style(NamedTuple):
    layout: str
    separator: str
    notation: str
    labels: str
    has_title: bool
    b_first: bool


class Written(NamedTuple):
    text: str
    A: list
    B: list


def _payoff(draw, notation):
    if notation == "fraction":
        return Fraction(draw.randint(-9, 9), draw.randint(1, 7))
    if notation in ("point", "comma"):
        return Fraction(draw.randint(-300, 999), draw.choice([10, 100]))
    if notation == "percent":
        return Fraction(draw.randint(0, 100), 100)
    return Fraction(draw.randint(0, 5) if notation == "small" else draw.randint(-20, 99))


def _number(value, notation):
    if notation == "percent":
        return f"{value * 100}%"
    if notation == "currency":
        return f"-${-value}" if value < 0 else f"${value}"
    text = f"{float(value):g}" if notation in ("point", "comma") else str(value)
    return text.replace(".", ",") if notation == "comma" else text


def _with_labels(cells, rows, columns, corner):
    body = [[name, *row] for name, row in zip(rows, cells, strict=True)] if rows else cells
    return [[corner, *columns] if rows else columns, *body] if columns else body


def _lines(table, separator):
    if separator in ",;\t":
        file = io.StringIO()
        csv.writer(file, delimiter=separator, lineterminator="\n").writerows(table)
        return file.getvalue()
    if separator == "markdown":
        lines = ["| " + " | ".join(row) + " |" for row in table]
        return "\n".join([lines[0], "|" + "---|" * len(table[0]), *lines[1:], ""])
    if separator == " ":
        quoted = [[f'"{c}"' if " " in c and c[0].isalpha() else c for c in row] for row in table]
        return "".join(" ".join(row) + "\n" for row in quoted)
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "".join("  ".join(map(str.rjust, row, widths)) + "\n" for row in table)


def is_possible(style):
    """Whether the text could say what the game is at all."""
    has_columns = style.labels in ("columns", "both")
    is_spaced = style.separator in ("aligned", " ")
    if style.layout == "beside" and is_spaced:
        return has_columns and style.labels != "both" and not style.b_first
    if style.layout in ("single", "matchups"):
        return not style.b_first
    return has_columns or style.layout != "columns"


def write(draw, style):
    m = draw.randint(3 if style.layout == "matchups" else 2, 5)
    n = m if style.layout == "matchups" or draw.random() < 0.5 else draw.randint(2, 5)
    a, b = ([[_payoff(draw, style.notation) for _ in range(n)] for _ in range(m)] for _ in "AB")
    names = draw.choice(NAMES)
    rows, columns = names[:m], (names if m == n else draw.choice(NAMES))[:n]
    if style.layout == "matchups":
        total = 1 if style.notation == "percent" else 10
        upper = [[a[i][j] if i < j else total - a[j][i] for j in range(n)] for i in range(m)]
        a = [[Fraction(total, 2) if i == j else upper[i][j] for j in range(n)] for i in range(m)]
    if style.layout in ("single", "matchups"):
        b = [[-entry for entry in row] for row in a]
    if style.labels == "numbered":
        first, step = draw.choice([(0, 1), (1, 1), (10, 10)])
        rows, columns = ([str(first + step * i) for i in range(count)] for count in (m, n))
    matrices = [[[_number(v, style.notation) for v in row] for row in one] for one in (a, b)]
    text = _text(draw, style, matrices[:: -1 if style.b_first else 1], rows, columns)
    title = draw.choice(TITLES)
    return Written(f"{title}\n{text}" if style.has_title else text, a, b)


def _text(draw, style, matrices, rows, columns):
    (one, other), separator = matrices, style.separator
    players = draw.choice(PLAYERS)[:: -1 if style.b_first else 1]
    is_named = style.b_first or draw.random() < 0.5
    if style.layout == "long":
        cells = [(i, j) for i in range(len(rows)) for j in range(len(columns))]
        table = [[rows[i], columns[j], one[i][j], other[i][j]] for i, j in cells]
        heading = ["mine", "theirs", *["payoff_1", "payoff_2"][:: -1 if style.b_first else 1]]
        return _lines([heading, *table] if is_named else table, separator)
    rows = rows if style.labels in ("rows", "both", "numbered") else None
    columns = columns if style.labels in ("columns", "both", "numbered") else None
    corner = draw.choice(["", "", "Strategy"])
    if style.layout == "matchups":
        gaps = ["-", "NaN", "mirror"]
        gap = draw.choice(gaps if separator in ("aligned", " ") else [*gaps, ""])
        one = [[gap if i == j else cell for j, cell in enumerate(r)] for i, r in enumerate(one)]
    tables = [_with_labels(matrix, rows, columns, corner) for matrix in (one, other)]
    if style.layout in ("single", "matchups"):
        return _lines(tables[0], separator)
    if style.layout == "stacked":
        titles = [f"{name}\n" if is_named else "" for name in players]
        return "\n".join(
            t + _lines(table, separator) for t, table in zip(titles, tables, strict=True)
        )
    if style.layout == "beside":
        gap = [] if separator in ("aligned", " ") else [""]
        top = [[players[0], *[""] * len(tables[0][0]), players[1], *[""] * (len(tables[0][0]) - 1)]]
        both = [left + gap + right for left, right in zip(*tables, strict=True)]
        return _lines(top + both if is_named and gap else both, separator)
    pairs = [[*zip(*both, strict=True)] for both in zip(one, other, strict=True)]
    if style.layout == "columns":
        who = ["P1", "P2"][:: -1 if style.b_first else 1]
        cells = [[cell for pair in row for cell in pair] for row in pairs]
        if not is_named and separator not in ("aligned", " "):
            spanning = [part for name in columns for part in (name, "")]
            return _lines(_with_labels(cells, rows, spanning, corner), separator)
        heading = [f"{name}_{player}" for name in columns for player in who]
        return _lines(_with_labels(cells, rows, heading, corner), separator)
    forms = (
        ["({}; {})"] if style.notation == "comma" else ["({}, {})", "{}, {}", "{},{}", "[{},{}]"]
    )
    form = draw.choice(forms)
    cells = [[form.format(*pair) for pair in row] for row in pairs]
    caption = "Payoffs are (column player, row player)\n" if style.b_first else ""
    return caption + _lines(_with_labels(cells, rows, columns, corner), separator)
