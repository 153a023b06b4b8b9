"""Cells and tables as they are published."""

import json

import pandas as pd
import pytest

from solvers import Game, InvalidInput

RATES, COUNTS = (
    [[0.5, 0.6, 0.45], [0.4, 0.5, 0.7], [0.55, 0.3, 0.5]],
    [[0, 40, 20], [40, 0, 10], [20, 10, 0]],
)
NAMES, POINTS = ["Ash", "Elm", "Fir"], [[2, 2.5, 0.5], [1.5, 2, 3], [3.5, 1, 2]]


def matchups(write, mark=","):
    rows = [["", *NAMES]]
    for name, rates, counts in zip(NAMES, RATES, COUNTS, strict=True):
        rows.append(
            [name, *(write(r, n) if n else "-" for r, n in zip(rates, counts, strict=True))]
        )
    return "\n".join(mark.join(row) for row in rows)


@pytest.mark.parametrize("mark", [",", "\t", " | ", "   ", " "])
@pytest.mark.parametrize(
    "write",
    [
        lambda rate, count: f"{rate} ({count})",
        lambda rate, count: f"{rate:.0%} (n={count})",
        lambda rate, count: f"{rate}<br>n={count}",
        lambda rate, count: f"**{rate:.0%}** ({count})",
        lambda rate, count: f"{round(rate * count)}-{count - round(rate * count)}",
    ],
)
def test_a_cell_keeps_its_count(write, mark):
    game = Game.parse(matchups(write, mark))
    assert (game.A.tolist(), game.counts.tolist(), game.row_labels) == (RATES, COUNTS, NAMES)


@pytest.mark.parametrize(
    "form",
    [
        "{:.0%} !",
        "{}†",
        "${}$",
        "`{}`",
        "{}[a]",
        "{:.0%} 🔥",
        "{} (0.02)",
        "🟢 {}",
        "{:.0%} [41, 68]",
    ],
)
def test_a_decoration_changes_nothing(form):
    game = Game.parse(matchups(lambda rate, _: form.format(rate), "\t"))
    assert (game.A.tolist(), game.B[0, 1], game.counts) == (RATES, -0.6, None)


@pytest.mark.parametrize(
    "text",
    [
        "No Player 1 2 3 Pts\n1 Ash * 2½ ½ 3\n2 Elm 1½ * 3 4½\n3 Fir 3½ 1 * 4½",
        "Rk,Name,Elo,Fed,Score,1,2,3\n1.,Ash,2400,NOR,3,X,2.5,0.5\n2.,Elm,2300,USA,4.5,1.5,X,3\n"
        "3.,Fir,2200,NOR,4.5,3.5,1,X",
        "#,Name,1,2,3,Pts\n2,Elm,1.5,x,3,4.5\n3,Fir,3.5,1,x,4.5\n1,Ash,x,2.5,0.5,3",
        "#,Name,Ash,Elm,Fir\n1,Ash,,2.5,0.5\n2,Elm,1.5,,3\n3,Fir,3.5,1,",
        '{| class="wikitable"\n|+ Final\n! !! Ash !! Elm !! Fir\n|-\n! [[Ash (engine)|Ash]]\n'
        "| — || style=\"color:red\" | '''2½''' || ½\n|-\n! Elm\n| 1½\n| —\n| 3<ref>late</ref>\n|-\n"
        "! Fir\n| 3½ || 1 || —\n|}",
        "<html><body><p>Results</p><table class=x><thead><tr><th><th>Ash<th>Elm<th>Fir</thead>"
        "<tr><th><a href=#>Ash</a><td>&mdash;<td><b>2&frac12;</b><td>0.5<sup>[1]</sup>"
        "<tr><th>Elm<td><span style='display:none'>01</span>1.5<td><td>3"
        "<tr><th>Fir<td>3.5<td>1<td></table><script>9</script></body></html>",
    ],
    ids=lambda text: text[:16],
)
def test_a_crosstable_keeps_its_names(text):
    game = Game.parse(text)
    assert (game.A.tolist(), game.row_labels, game.column_labels) == (POINTS, NAMES, NAMES)


@pytest.mark.parametrize(
    ("text", "a"),
    [
        (",l,r\nu,1200,(3400)\nd,(2100),900", [[1200, -3400], [-2100, 900]]),
        (
            "|l|r|\n|-|-|\n|$\\frac{1}{2}$|$-1$|\n|$\\mathbf{3}$|$1\\frac{1}{4}$|",
            [[0.5, -1], [3, 1.25]],
        ),
        ("  u  v\n  1  2\n-------\na 9  4\nb 3  8\nc 1  6", [[9, 4], [3, 8], [1, 6]]),
        (",1,2\n,l,r\nu,9,4\nd,3,8", [[9, 4], [3, 8]]),
        (",north,north,south\n,dawn,dusk,dawn\nu,1,5,3\nd,4,2,9", [[1, 5, 3], [4, 2, 9]]),
        (
            "<table><tr><td colspan=2 rowspan=2><th colspan=2>Bob<tr><th>l<th>r"
            "<tr><th rowspan=2>Ann<th>u<td>3, 1<td>0, 0<tr><th>d<td>0, 2<td>1, 4</table>",
            [[3, 0], [0, 1]],
        ),
    ],
    ids=lambda value: repr(value)[:16],
)
def test_it_reads_with_no_question(text, a):
    assert Game.parse(text).A.tolist() == a


@pytest.mark.parametrize("save", [pd.DataFrame.to_csv, pd.DataFrame.to_html])
def test_a_pivot_table_keeps_its_labels(save):
    frame = pd.DataFrame({"model": [*"uuvv"], "task": [*"pqpq"], "score": [1, 2, 3, 5]})
    for values in ("score", ["score"]):
        game = Game.parse(save(frame.pivot_table(values, "model", "task")))
        assert (game.A.tolist(), game.column_labels) == ([[1, 2], [3, 5]], ["p", "q"])


@pytest.mark.parametrize("cell", ["{0}-{1} ({2:.0%})", "{2} ± 0.1 ({3})"])
def test_a_cell_may_say_more_beside_its_count(cell):
    def write(rate, count):
        return cell.format(round(rate * count), count - round(rate * count), rate, count)

    game = Game.parse(matchups(write, "\t"))
    assert (game.A.tolist(), game.counts.tolist()) == (RATES, COUNTS)


def test_a_table_under_a_key_is_found():
    text = json.dumps({"season": 3, "matchups": {"u": {"v": 0.4}, "v": {"u": 0.6}}})
    assert Game.parse(text, orient="index").A.tolist() == [[0.5, 0.4], [0.6, 0.5]]


def test_whole_numbers_in_brackets_may_be_the_other_payoffs():
    with pytest.raises(InvalidInput) as refusal:
        Game.parse(text := ",l,r\nu,3 (2),0 (5)\nd,4 (1),1 (7)")
    games = [Game.parse(text, **choice["options"]) for choice in refusal.value.choices]
    assert sorted(game.B.tolist() for game in games) == [[[-3, 0], [-4, -1]], [[2, 5], [1, 7]]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            matchups(lambda rate, _: "lots" if rate == 0.7 else str(rate)),
            "line 3 column 4 is 'lots'",
        ),
        ("||l|r|\n|-|-|-|\n|u|6 pp|5|\n|d|4|7 pp|", "line 3 column 2 is '6 pp'"),
        ("||l|r|\n|-|-|-|\n|u|6 pp|5 pp|\n|d|4 pp|7 pp|", "line 3 column 2 is '6 pp'"),
        ("||a|b|\n|-|-|-|\n|a|-|5 of 9|\n|b|4 of 9|-|", "line 3 column 3 is '5 of 9'"),
        (",l,m,r\nu,1,2x,3x\nd,3,4x,5x", "line 2 column 3 is '2x'"),
        (",l,m,r\nu,1x,2x,3\nd,3x,4x,5", "line 2 column 2 is '1x'"),
        ("3\t(1,2)\t4\n1\t2\t3", r"line 1 column 2 is '\(1,2\)'"),
        (",l,r\nu,(3),-1\nd,2,4", r"line 2 column 2 is '\(3\)', but line 2 column 3 has a minus"),
        ("<table><tr><td>1<td>10<sup>2</sup><tr><td>3<td>4</table>", r"row 1 column 2 is '10\^2'"),
        ("<table><tr><td>1<td>2<tr><td>" + "<div>" * 3000 + "3<td>4</table>", "too deeply nested"),
        ("<table>" + "<tr><td colspan=1000>1" * 10**6, "the limit"),
    ],
    ids=lambda value: repr(value)[:16],
)
def test_an_error_names_the_cell_at_fault(text, message):
    from solvers.core.limits import Limits
    from solvers.formats import read_game

    with pytest.raises(InvalidInput, match=message):
        read_game(text.encode(), Limits(max_cells=10**4, max_actions=100))


def test_missing_may_be_a_percentage():
    games = [
        Game([[None, 0.2]], missing="50%"),
        Game.parse(json.dumps({"A": [[None, 0.2]], "missing": "50%"})),
        Game.parse(",a,b\nu,,20%\nd,10%,30%", missing="50%"),
    ]
    assert [game.A[0].tolist() for game in games] == [[0.5, 0.2]] * 3
