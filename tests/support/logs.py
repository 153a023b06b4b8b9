"""Logs of known matches, written in random combinations of columns, names, order and encoding."""

import csv
import gzip
import io
import json
import random
from collections import defaultdict
from fractions import Fraction

import openpyxl

from solvers import Game, InvalidInput

NAMES = [
    ["ash", "birch", "cedar", "dogwood", "elm", "fir", "gum", "hazel"],
    ["gpt-4o", "llama-3.1-70b", "mixtral 8x7B", "Phi 3", "qwen2", "o1", "T5", "yi-34b"],
    ["Müller, Jörg", "O'Neil", "Zoë", 'Al "Ace" Ray', "Ng", "Søren", "de la Cruz", "Lee; Kim"],
    [*"ABCDEFGH"],
    [f"agent_{number}" for number in range(8)],
    ["101", "205", "17", "3300", "42", "9", "880", "64"],
]
SIDES = [
    ("player1", "player2"),
    ("model_a", "model_b"),
    ("left", "right"),
    ("HomeTeam", "AwayTeam"),
    ("white", "black"),
    ("player", "opponent"),
    ("Deck 1", "Deck 2"),
    ("p1", "p2"),
    ("foo", "bar"),
]
HALF = Fraction(1, 2)
EXTRAS = {
    "id": lambda at, draw: at + 1,
    "date": lambda at, draw: f"2026-{1 + at // 28 % 12:02}-{1 + at % 28:02}",
    "round": lambda at, draw: 1 + at // 5,
    "map": lambda at, draw: draw.choice(["dunes", "harbour", "ruins"]),
    "judge": lambda at, draw: draw.choice(["kim", "pat", "sam", "lou"]),
    "duration": lambda at, draw: round(draw.uniform(5, 90), 1),
    "turns": lambda at, draw: draw.randint(10, 90),
    "rated": lambda at, draw: draw.choice([0, 1]),
    "version": lambda at, draw: draw.choice([1, 2]),
    "comment": lambda at, draw: draw.choice(["", "", "close, long", "rematch", "two\nlines"]),
}


def _by(share, won, lost, drawn):
    return won if share == 1 else lost if share == 0 else drawn


def _goals(share, draw):
    low, lead = draw.randint(0, 3), draw.randint(1, 3)
    return _by(share, (low + lead, low), (low, low + lead), (low, low))


def _match_forms(a, b):
    """For each, its headings, and its cells from the first's share and both names."""
    return {
        "named": (["winner"], lambda s, x, y, d: [_by(s, x, y, "draw")]),
        "named, oddly headed": (["champ"], lambda s, x, y, d: [_by(s, x, y, "tie")]),
        "loser named": (["loser"], lambda s, x, y, d: [_by(s, y, x, "draw")]),
        "side": (["winner"], lambda s, x, y, d: [_by(s, a, b, "tie (bothbad)")]),
        "letter": (["FTR"], lambda s, x, y, d: [_by(s, "H", "A", "D")]),
        "number": (["winner"], lambda s, x, y, d: [_by(s, 1, 2, 0)]),
        "from zero": (["winner"], lambda s, x, y, d: [_by(s, 0, 1, -1)]),
        "fate": (["result"], lambda s, x, y, d: [_by(s, "W", "L", "D")]),
        "signed": (["outcome"], lambda s, x, y, d: [_by(s, 1, -1, 0)]),
        "points": (["result"], lambda s, x, y, d: [float(s)]),
        "flag": ([f"{a}_won", "draw"], lambda s, x, y, d: [s == 1, s == HALF]),
        "second's flag": ([f"{b}_won"], lambda s, x, y, d: [_by(s, 0, 1, 0.5)]),
        "one for each": (
            [f"winner_{a}", f"winner_{b}", "winner_tie"],
            lambda s, x, y, d: [int(s == one) for one in (1, 0, HALF)],
        ),
        "chess": (["result"], lambda s, x, y, d: [_by(s, "1-0", "0-1", "1/2-1/2")]),
        "scoreline": (["score"], lambda s, x, y, d: ["{}-{}".format(*_goals(s, d))]),
        "two scores": ([f"{a}_score", f"{b}_score"], lambda s, x, y, d: [*_goals(s, d)]),
        "two numbers": (["alpha", "omega"], lambda s, x, y, d: [*_goals(s, d)]),
    }


def _pair_forms(a, b):
    """From the first's wins, losses and draws."""
    return {
        "w, l, d": (["wins", "losses", "draws"], lambda w, x, d: [w, x, d]),
        "w, d, l": (["W", "D", "L"], lambda w, x, d: [w, d, x]),
        "floats": (["won", "lost", "tied"], lambda w, x, d: [float(w), float(x), float(d)]),
        "each side's": ([f"{a}_wins", f"{b}_wins", "ties"], lambda w, x, d: [w, x, d]),
        "with a total": (
            ["wins", "losses", "draws", "total"],
            lambda w, x, d: [w, x, d, w + x + d],
        ),
        "of games": (["games", "wins", "draws"], lambda w, x, d: [w + x + d, w, d]),
        "a record": (["W-D-L"], lambda w, x, d: [f"{w}-{d}-{x}"]),
    }


def _matches(draw):
    names = draw.sample(draw.choice(NAMES), draw.randint(3, 8))
    shares = [1, 1, 0, 0, *[HALF] * draw.randint(0, 1)]
    count = draw.choice([3, 6, 12]) * len(names)
    return [(*draw.sample(names, 2), draw.choice(shares)) for _ in range(count)]


def _table(matches, draw):
    a, b = draw.choice(SIDES)
    form = draw.choice([*_match_forms(a, b), *_pair_forms(a, b), "winner, loser"])
    if form == "winner, loser":
        matches[:] = [one for one in matches if one[2] != HALF]
        return form, ["winner", "loser"], [[x, y] if s else [y, x] for x, y, s in matches]
    if form in _match_forms(a, b):
        headings, cells = _match_forms(a, b)[form]
        return form, [a, b, *headings], [[x, y, *cells(s, x, y, draw)] for x, y, s in matches]
    records = defaultdict(lambda: [0, 0, 0])
    for x, y, share in matches:
        pair, share = ((x, y), share) if x < y else ((y, x), 1 - share)
        records[pair][_by(share, 0, 1, 2)] += 1
    if draw.random() < 0.3:  # each pair from both sides
        records |= {(y, x): [lost, won, drawn] for (x, y), (won, lost, drawn) in records.items()}
    headings, cells = _pair_forms(a, b)[form]
    return form, [a, b, *headings], [[*pair, *cells(*one)] for pair, one in records.items()]


def _saved(headings, rows, draw):
    kind = draw.choice(["csv", "csv", "tsv", "semicolons", "json", "jsonl", "markdown", "frame"])
    records = [dict(zip(headings, row, strict=True)) for row in rows]
    if kind == "frame":
        import pandas

        return kind, pandas.DataFrame(records)
    if kind in ("json", "jsonl"):
        lines = [json.dumps(one, ensure_ascii=draw.random() < 0.5) for one in records]
        text = "\n".join(lines) if kind == "jsonl" else "[" + ",\n".join(lines) + "]"
    elif kind == "markdown":
        lines = [headings, ["---"] * len(headings), *rows]
        text = "\n".join(
            f"| {' | '.join(' '.join(str(c).split()) for c in row)} |" for row in lines
        )
    else:
        mark, quoting = {"csv": ",", "tsv": "\t"}.get(kind, ";"), draw.choice([0, 0, 1])
        file = io.StringIO()
        csv.writer(file, delimiter=mark, quoting=quoting, lineterminator="\n").writerows(
            [headings, *rows]
        )
        text = file.getvalue()
    text = text.replace("\n", draw.choice(["\n", "\r\n"]))
    data = text.encode(draw.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return kind, gzip.compress(data) if draw.random() < 0.1 else data


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def written(seed):
    """The matches, a log of them, and what kind of log it is."""
    draw = random.Random(seed)
    matches = _matches(draw)
    form, headings, rows = _table(matches, draw)
    order = [*range(len(headings))]
    if draw.random() < 0.3:  # the results before the names
        order = order[2:] + order[:2]
    for name in draw.sample([*EXTRAS], draw.randint(0, 4)):
        order.insert(draw.randint(0, len(order)), len(headings))
        headings.append(name)
        for at, row in enumerate(rows):
            row.append(EXTRAS[name](at, draw))
    headings, *rows = ([row[at] for at in order] for row in (headings, *rows))
    kind, log = _saved(headings, rows, draw)
    return matches, log, f"{form}, as {kind}: {headings}"


def meant(matches):
    """For each ordered pair that met, the first's share and the number of matches."""
    points, counts = defaultdict(Fraction), defaultdict(int)
    for x, y, share in matches:
        for pair, own in (((x, y), share), ((y, x), 1 - share)):
            points[pair] += own
            counts[pair] += 1
    return {pair: (points[pair] / count, count) for pair, count in counts.items()}


def as_read(game):
    document = json.loads(game.to_json())
    if game.counts is None or not game.row_labels or not game.assumed_zero_sum:
        return None
    cells = {
        (x, y): (Fraction(str(document["A"][i][j])), document["counts"][i][j])
        for i, x in enumerate(game.row_labels)
        for j, y in enumerate(game.column_labels)
    }
    return {pair: cell for pair, cell in cells.items() if cell != (HALF, 0)}


def outcome(seed):
    """read, asked, refused or misread. A question must have the right game among its choices."""
    matches, log, about = written(seed)
    read = Game.parse if isinstance(log, bytes) else Game.read
    try:
        return "read" if as_read(read(log)) == meant(matches) else "misread", about
    except InvalidInput as error:
        games = [as_read(read(log, **choice["options"])) for choice in error.choices]
        return "asked" if meant(matches) in games else "refused", f"{about}: {error}"
