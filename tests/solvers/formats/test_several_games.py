"""A file that holds several games, one for each type or state, is never read as one unasked."""

import io
import json
import random
from fractions import Fraction
from itertools import combinations, product

import pandas as pd
import pytest

import anynash
from solvers import Game, InvalidInput
from tests.support.logs import workbook

STRONG = [["", "raise", "fold"], ["bet", "2,7", "5,1"], ["check", "3,6", "8,4"]]
WEAK = [["", "raise", "fold"], ["bet", "1,9", "6,2"], ["check", "7,3", "2,5"]]
DECIMALS = ([[2.7, 5.1], [3.6, 8.4]], [[1.9, 6.2], [7.3, 2.5]])
MOVES, DECKS = ["share", "grab"], ["ash", "elm", "fir", "gum"]


def lines(rows, mark=",", start="", end=""):
    return "".join(f"{start}{mark.join(map(str, row))}{end}\n" for row in rows)


WRITERS = {
    "tabs": lambda rows: lines(rows, "\t"),
    "semicolons": lambda rows: lines(rows, ";"),
    "quoted": lambda rows: lines(rows, '","', '"', '"'),
    "aligned": lambda rows: lines([[cell.ljust(7) for cell in row] for row in rows], ""),
    "Markdown": lambda rows: lines([rows[0], ["---"] * 3, *rows[1:]], "|", "|", "|"),
    "HTML": lambda rows: f"<table>{lines(rows, '</td><td>', '<tr><td>', '</td></tr>')}</table>",
    "LaTeX": lambda rows: (
        "\\begin{tabular}{ccc}\n" + lines(rows, " & ", end=r" \\") + "\\end{tabular}\n"
    ),
}


def question(source, cause, **options):
    """The games that its choices give."""
    read = anynash.read if isinstance(source, pd.DataFrame) else anynash.parse
    with pytest.raises(InvalidInput, match=cause) as refusal:
        read(source, **options)
    return [read(source, **choice["options"]) for choice in refusal.value.choices]


def payoffs(game):
    return game.A.tolist(), game.B.tolist()


def titled(titles, tables=(STRONG, WEAK), write=WRITERS["semicolons"]):
    return "\n".join(f"{title}\n{write(one)}" for title, one in zip(titles, tables, strict=True))


def with_cells(table, form):
    return [[form.format(*cell.split(",")) if "," in cell else cell for cell in r] for r in table]


@pytest.mark.parametrize("titles", [("", ""), ("Strong hand", "Weak hand")])
@pytest.mark.parametrize("kind", WRITERS)
def test_two_tables_of_bare_pairs_are_asked_about(kind, titles):
    games = question(titled(titles, write=WRITERS[kind]), "'2,7' may be pairs or have decimal")
    assert [*map(payoffs, games)] == [DECIMALS]


@pytest.mark.parametrize(
    "source",
    [
        titled(("Game A", "Game B")),
        titled(("Matrix 1", "Matrix 2")),
        titled(("First stage", "Second stage")),
        titled(("Player 1 is strong", "Player 2 is strong")),
        lines([[*a, "", *b] for a, b in zip(STRONG, WEAK, strict=True)], "\t"),
        lines(STRONG + WEAK[1:], "\t"),
        "2,7\t5,1\n3,6\t8,4\n\n1,9\t6,2\n7,3\t2,5",
        "me;you;strong;weak\nu;l;2,7;1,9\nu;r;5,1;6,2\nd;l;3,6;7,3\nd;r;8,4;2,5",
        workbook(one=[*STRONG, [], *WEAK]),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_neither_a_layout_nor_a_vague_title_settles_the_commas(source):
    assert [*map(payoffs, question(source, "'2,7'"))] == [DECIMALS]


def test_two_sheets_of_bare_pairs_are_asked_about():
    games = [*map(payoffs, question(workbook(strong=STRONG, weak=WEAK), "'2,7'"))]
    assert DECIMALS in games and ([[2, 5], [3, 8]], [[7, 1], [6, 4]]) in games


@pytest.mark.parametrize(
    "titles", [("A", "B"), ("Player 1", "Player 2"), ("Payoffs to the row player", "Column's gain")]
)
def test_titles_that_name_the_players_settle_the_commas(titles):
    assert payoffs(Game.parse(titled(titles))) == DECIMALS


@pytest.mark.parametrize(("cell", "value"), [("3", 3), ("2,05", 2.05), ("-0,5", -0.5)])
def test_one_cell_that_is_no_pair_settles_the_commas(cell, value):
    rows = [[f"{row + 1},{column + 1}" for column in range(20)] for row in range(20)]
    other = [row.copy() for row in rows]
    other[13][14] = cell  # beyond the cells that are sampled
    assert Game.parse(lines(rows, ";") + "\n" + lines(other, ";")).B[13, 14] == value


def test_shares_have_decimal_commas():
    game = Game.parse("0,2;0,7\n0,5;0,1\n\n0,3;0,6\n0,8;0,4")
    assert payoffs(game) == ([[0.2, 0.7], [0.5, 0.1]], [[0.3, 0.6], [0.8, 0.4]])


@pytest.mark.parametrize("form", ["({}, {})", "{},-{}"])
def test_tables_that_can_only_be_pairs_are_refused_as_such(form):
    tables = [with_cells(one, form) for one in (STRONG, WEAK, STRONG)]
    assert not question(titled(("Strong", "Weak"), tables[:2]), "two tables of pairs, from line 3")
    for start, count in product((0, 1), (2, 3)):
        bare = [lines([row[start:] for row in one[1:]], "\t") for one in tables[:count]]
        question("\n".join(bare), "tables of pairs")


def test_a_matrix_for_each_type_is_asked_about():
    text = "type,move,raise,fold\nstrong,bet,2,5\nstrong,check,3,8\nweak,bet,1,6\nweak,check,7,2"
    games = question(text, r"'type' parts the table into 2 games \('strong', 'weak'\)")
    assert [game.shape for game in games] == [(2, 2), (4, 2)]


def table(headings, *axes):
    """A line for each combination of the axes, and random payoffs under the other headings."""
    draw, names = random.Random(0), headings.split(",")
    paid = range(len(names) - len(axes))
    rows = [[*key, *(draw.randint(3, 99) for _ in paid)] for key in product(*axes)]
    return pd.DataFrame(rows, columns=names)


def means(frame, actions, column):
    groups = frame.groupby(actions, sort=False)[column]
    return [Fraction(int(group.sum()), len(group)) for _, group in groups]


def exact(array):
    if isinstance(array, list):
        return [number for part in array for number in exact(part)]
    return [Fraction(str(array))]


def is_mean_of(game, frame):
    document = json.loads(game.to_json())
    read = exact(document["A"]), exact(document["B"])
    return read == (means(frame, ["a", "b"], "u1"), means(frame, ["a", "b"], "u2"))


SAVERS = {
    "CSV": lambda frame: frame.to_csv(index=False),
    "with an index": lambda frame: frame.to_csv(),
    "printed": lambda frame: frame.to_string(),
    "HTML": lambda frame: frame.to_html(index=False),
    "workbook": lambda frame: workbook(one=[[*frame.columns], *frame.to_numpy().tolist()]),
    "DataFrame": lambda frame: frame,
    "records": lambda frame: frame.to_json(orient="records"),
    "JSON Lines": lambda frame: frame.to_json(orient="records", lines=True),
    "split": lambda frame: frame.to_json(orient="split"),
}
WEATHER = table("sky,a,b,u1,u2", ["dry", "wet"], MOVES, MOVES)


@pytest.mark.parametrize("kind", SAVERS)
def test_a_column_of_states_is_averaged_only_on_purpose(kind):
    (game,) = question(SAVERS[kind](WEATHER), r"'sky' parts the table into 2 games \('dry', 'wet'")
    assert is_mean_of(game, WEATHER)


@pytest.mark.parametrize(
    "frame",
    [
        WEATHER[["a", "b", "u1", "u2", "sky"]],
        WEATHER.drop(index=5),
        WEATHER.assign(sky=["dry", "", "", "", "wet", "", "", ""]),
        pd.concat([WEATHER, WEATHER[:1]]),
        table("sky,seed,a,b,u1,u2", ["dry", "wet"], [1, 2, 3], MOVES, MOVES),
        table("sky,a,b,u1,u2", ["dry", "wet"], [1, 2, 3], [1, 2, 3]),
        table("sky,a,b,u1,u2", ["dry", "wet", "icy"], *[[f"m{at}" for at in range(30)]] * 2),
        table("state_id,a,b,u1,u2", [0, 1], MOVES, MOVES),
        table("game,a,b,u1,u2", ["hunt", "chicken"], MOVES, MOVES),
        table("state,a,b,u1,u2", ["play", "over"], MOVES, MOVES)[:5],
    ],
    ids=range(10),
)
def test_states_are_found_however_they_are_listed(frame):
    (game,) = question(frame.to_csv(index=False), "'(sky|state|state_id|game)' parts the table")
    assert is_mean_of(game, frame)


def test_naming_the_entrants_does_not_ask_for_an_average():
    question(WEATHER, "'sky' parts", entrants="a,b", results="u1,u2")
    assert is_mean_of(Game.read(WEATHER, scoring="mean"), WEATHER)


@pytest.mark.parametrize(
    ("heading", "runs"),
    [
        ("seed", ["x", "y"]),
        ("run", ["first", "again"]),
        ("game_id", ["kq", "zt"]),
        ("when", ["5 March 2026", "Apr 2, 2026"]),
        ("when", ["2026-03-05T10:00Z", "2026-03-06T10:00Z"]),
        ("tag", ["seed_1", "seed_2"]),
        ("commit", ["9fceb02", "e83c516"]),
    ],
)
def test_runs_are_averaged(heading, runs):
    frame = table(f"{heading},a,b,u1,u2", runs, MOVES, MOVES)
    assert is_mean_of(Game.parse(frame.to_csv(index=False)), frame)


def test_a_column_that_falls_at_random_is_left_out():
    draw = random.Random(1)
    frame = table("k,a,b,u1,u2", range(40), MOVES, MOVES).drop(columns="k")
    frame["map"] = draw.choices(["dunes", "ruins"], k=len(frame))
    assert is_mean_of(Game.read(frame), frame)
    pairs = [draw.sample(DECKS, 2) for _ in range(300)]
    matches = [[draw.choice(["ranked", "casual"]), *pair, draw.choice(pair)] for pair in pairs]
    assert Game.parse(lines([["type", "a", "b", "winner"], *matches])).counts.sum() == 600


def test_a_round_robin_on_each_map_is_asked_about():
    matches = [
        [place, *pair, pair[at]]
        for at, place in enumerate(["dunes", "ruins"])
        for pair in combinations(DECKS, 2)
    ]
    (game,) = question(lines([["map", "a", "b", "winner"], *matches]), "'map' parts")
    assert (game.A == 0.5).all() and game.counts.sum() == 24


@pytest.mark.parametrize(
    "headings", ["{},a,b,c,u1,u2,u3", "{},a,b,c,profit a,profit b,profit c"], ids=["u", "named"]
)
def test_outcomes_of_three_players_are_averaged_over_runs_or_on_purpose(headings):
    states, runs = (table(headings.format(n), "xy", *[MOVES] * 3) for n in ("sky", "seed"))
    meant = [mean for name in runs.columns[4:] for mean in means(runs, [*"abc"], name)]
    games = [
        anynash.read(io.StringIO(runs.to_csv(index=False))),
        *question(states, "'sky' parts"),
        *question(states.to_csv(index=False), "'sky' parts"),
    ]
    assert [exact(json.loads(game.to_json())["payoffs"]) for game in games] == [meant] * 3
    with pytest.raises(InvalidInput, match=r"no line for the actions .* in 'y'"):
        anynash.read(runs[:-1])


@pytest.mark.parametrize(
    "headings", ["state,a,b,u1,u2,value", "sky,a,b,prob,u1,u2", "sky,a,b,u1,u2,u_total"]
)
def test_a_state_is_not_taken_for_a_third_player(headings):
    frame = table(headings, ["dry", "wet"], MOVES, MOVES)
    games = question(frame.to_csv(index=False), f"'{frame.columns[0]}' parts")
    assert games[0].shape == (2, 2, 2) and any(is_mean_of(game, frame) for game in games[1:])


def test_outcomes_that_lack_a_column_of_actions_are_no_log_of_two_players():
    frame = table("Ann,Bo,Cy,Ann's profit,Bo's profit,Cy's profit", *[MOVES] * 3)
    question(frame.drop(columns="Cy").to_csv(index=False), "Cy's profit.* a third player")
