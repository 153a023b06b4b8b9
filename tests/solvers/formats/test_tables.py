"""Tables as people type, paste and export them."""

import json
import random

import pytest

from solvers import Game, InvalidInput
from tests.support.games import CORPUS, corpus_files, expected, needs_corpus

A, B = [[4, 0, 7], [6, 2, -1]], [[1, 5, 3], [-2, 8, 9]]
RATES = [[0.5, 0.45, 0.7], [0.55, 0.5, 0.2], [0.3, 0.8, 0.5]]
BOTH = {
    "bare pairs": "4,1\t0,5\t7,3\n6,-2\t2,8\t-1,9",
    "spaced pairs": "    l      m     r\nu   4, 1   0, 5  7, 3\nd   6, -2  2, 8  -1, 9",
    "brackets and spaces": "(4, 1) (0, 5) (7, 3)\n(6, -2) (2, 8) (-1, 9)",
    "best replies starred": 'x,l,m,r\nu,"4,1","0,5*","7*,3"\nd,"6*,-2","2*,8","-1,9*"',
    "signed slashes": ",l,m,r\nu,4/1,0/5,7/3\nd,6/-2,2/8,-1/9",
    "bars": ",l,m,r\nu,4|1,0|5,7|3\nd,6|-2,2|8,-1|9",
    "unquoted pairs": ",l,m,r\nu,4,1,0,5,7,3\nd,6,-2,2,8,-1,9",
    "textbook": ",,Player 2\n,,l,m,r\nPlayer 1,u,(4;1),(0;5),(7;3)\n,d,(6;-2),(2;8),(-1;9)",
    "typed textbook": "              Player 2\n              l     m    r\n"
    "Player 1  u   4,1   0,5  7,3\n          d   6,-2  2,8  -1,9",
    "column's first": "\tl\tm\tr\nu\t1,4\t5,0\t3,7\nd\t-2,6\t8,2\t9,-1\n\nColumn's payoff first",
    "subheads": ",l,,m,,r,\n,Col,Row,Col,Row,Col,Row\nu,1,4,5,0,3,7\nd,-2,6,8,2,9,-1",
    "two rows each": ",,l,m,r\nu,P1,4,0,7\n,P2,1,5,3\nd,P1,6,2,-1\n,P2,-2,8,9",
    "staggered": ",l,m,r\nu,4,0,7\n,1,5,3\nd,6,2,-1\n,-2,8,9",
    "players over halves": ",Player 2,,,Player 1,,\n,l,m,r,l,m,r\nu,1,5,3,4,0,7\nd,-2,8,9,6,2,-1",
    "labels twice across": "u,4,0,7,u,1,5,3\nd,6,2,-1,d,-2,8,9",
    "own names": "Bob's payoffs\nAnn \\ Bob,l,m,r\nu,1,5,3\nd,-2,8,9\n\n"
    "Ann's payoffs\nAnn \\ Bob,l,m,r\nu,4,0,7\nd,6,2,-1",
    "B reordered": ",l,m,r\nu,4,0,7\nd,6,2,-1\n\n,r,l,m\nd,9,-2,8\nu,3,1,5",
    "B transposed": ",l,m,r\nu,4,0,7\nd,6,2,-1\n\n,u,d\nl,1,-2\nm,5,8\nr,3,9",
    "comments": "# column player\n1 5 3\n-2 8 9\n# row player\n4 0 7\n6 2 -1",
    "Markdown headings": "## Player 2\n\n|l|m|r|\n|-|-|-|\n|1|5|3|\n|-2|8|9|\n\n"
    "## Player 1\n\n|l|m|r|\n|-|-|-|\n|4|0|7|\n|6|2|-1|",
    "fenced Markdown": "Our game:\n\n```\n| | l | m | r |\n|:--|--:|--:|--:|\n"
    "| **u** | *4*, 1 | 0, __5__ | `7, 3` |\n| d | 6, -2 | 2, 8 | -1, **9** |\n```\n",
    "boxed": "+---+------+-----+------+\n|   | l    | m   | r    |\n+===+======+=====+======+\n"
    "| u | 4,1  | 0,5 | 7,3  |\n+---+------+-----+------+\n| d | 6,-2 | 2,8 | -1,9 |\n"
    "+---+------+-----+------+",
    "long": "col,row,payoff_row,payoff_col,games\nl,u,4,1,9\nm,u,0,5,9\nr,u,7,3,9\n"
    "l,d,6,-2,9\nm,d,2,8,9\nr,d,-1,9,9",
    "long with an index": ",a,b,u1,u2\n0,u,l,4,1\n1,u,m,0,5\n2,u,r,7,3\n3,d,l,6,-2\n4,d,m,2,8\n"
    "5,d,r,-1,9",
    "Python": "import nashpy as nash\nB = np.array([[1, 5, 3],  # u\n  [-2, 8, 9]])\n"
    "A = np.array([[4., 0, 7], [6, 2, -1],], dtype=float)\ngame = nash.Game(A, B)",
    "Nashpy": f">>> nash.Game({A}, {B})",
    "a dictionary": repr({"B": B, "A": A}),
    "a tuple": repr((A, B)),
    "NumPy's stack": "[[[ 4  0  7]\n  [ 6  2 -1]]\n\n [[ 1  5  3]\n  [-2  8  9]]]",
    "JSON stack": json.dumps([A, B]),
    "R": "A <- matrix(c(4,6,0,2,7,-1), nrow=2)\nB <- rbind(c(1,5,3),\n c(-2,8,9))",
    "R printed": "> B\n     [,1] [,2] [,3]\n[1,]    1    5    3\n[2,]   -2    8    9\n"
    "> A\n     [,1] [,2] [,3]\n[1,]    4    0    7\n[2,]    6    2   -1",
    "MATLAB": "A = [4 0 7\n     6 2 -1];  % row\nB = [1, 5, 3; ...\n -2, 8, 9]",
    "LaTeX matrices": r"$B=\begin{pmatrix}1&5&3\\-2&8&9\end{pmatrix},\quad "
    r"A=\left[\begin{array}{rrr}4&0&\frac{14}{2}\\6&2&-1\end{array}\right]$",
    "LaTeX tabular": "\\begin{table}[h]\n\\centering\n\\begin{tabular}{cc|c|c|c|}\n"
    "& \\multicolumn{1}{c}{} & \\multicolumn{3}{c}{Player $Y$}\\\\\n"
    "& & $l$ & $m$ & $r$ \\\\\\cline{3-5}\n"
    "\\multirow{2}*{Player $X$} & $u$ & $(4,1)$ & $(0,\\underline{5})$ & $(7,3)$ \\\\\\cline{3-5}\n"
    "& $d$ & $(6,-2)$ & $(2,8)$ & $(-1,9)$ \\\\\\cline{3-5}\n\\end{tabular}\n"
    "\\caption{Game 2}\n\\end{table}",
    "sgame": "\\begin{game}{2}{3}[Player 1][Player 2]\n& $l$ & $m$ & $r$\\\\\n"
    "$u$ & $4,1$ & $0,5$ & $7,3$\\\\\n$d$ & $6,-2$ & $2,8$ & $-1,9$\n\\end{game}",
    "Explorer": '<?xml version="1.0"?>\n<gte><strategicForm size="{ 2 3 }">'
    '<payoffs player="2">1 5 3\n-2 8 9</payoffs><payoffs player="1">4 0 7\n6 2 -1</payoffs>'
    "</strategicForm></gte>",
}
ONE = {
    "a name and an equals sign": "A =\n4 0 7\n6 2 -1",
    "a title with a number": "Results of 1000 games\n4 0 7\n6 2 -1",
    "facts above": "Season,9\nGames played,1000\n\n,l,m,r\nu,4,0,7\nd,6,2,-1\n\nSource: us",
    "a source below": ",l,m,r\nu,4,0,7\nd,6,2,-1\nSource: our own survey",
    "labels set apart": ",,l,m,r\nu,,4,0,7\nd,,6,2,-1",
    "names of several words": "Tit for tat 4 0 7\nGrim 6 2 -1",
    "numbered names": "Agent 1 4 0 7\nAgent 2 6 2 -1",
    "euros": ";l;m;r\nu;4,00 €;0,00 €;7,00 €\nd;6,00 €;2,00 €;-1,00 €",
    "an accountant's minus": "$4,$0,$7\n$6,$2,($1)",
    "errors of measurement": "4 ± 0.1\t0 ± 0.2\t7 ± 1\n6 ± 0.1\t2 ± 0.2\t-1 ± 1",
    "totals": ",l,m,r,Total\nu,4,0,7,11\nd,6,2,-1,7\nTotal,10,2,6,18",
    "minimax": ",l,m,r,Row min\nu,4,0,7,0\nd,6,2,-1,-1\nCol max,6,2,7,",
    "pandas printed": "   0  1  2\n0  4  0  7\n1  6  2 -1",
    "pandas with named axes": "them  l  m  r\nus           \nu     4  0  7\nd     6  2 -1",
    "pandas wrapped": "   l  m  \\\nu  4  0   \nd  6  2   \n\n   r  \nu  7  \nd -1  \n\n"
    "[2 rows x 3 columns]",
    "pandas' records": '[{"l":4,"m":0,"r":7},{"l":6,"m":2,"r":-1}]',
    "a DataFrame": f"pd.DataFrame({A}, index=['u', 'd'], columns=['1', '2', '3'])",
    "a DataFrame's columns": "pd.DataFrame({'l': [4, 6], 'm': [0, 2], 'r': [7, -1]})",
    "NumPy's repr": "Out[3]: \narray([[ 4.,  0.,\n         7.],\n"
    "       [ 6.,  2., -1.]], dtype=float32)",
    "Mathematica": "{{4,0,7},{6,2,-1}}",
    "printed rows": "[4, 0, 7]\n[6, 2, -1]",
    "fractions": "[[Fraction(8, 2), 0, np.float64(7.0)], [6, 2, -1]]",
    "B is minus A": f"A = {A}\nB = -A",
    "R by rows": 'matrix(c(4,0,7,6,2,-1), 2, byrow = TRUE, dimnames = list(c("u","d"), NULL))',
    "R wrapped": "     [,1] [,2]\n[1,]    4    0\n[2,]    6    2\n     [,3]\n[1,]    7\n[2,]   -1",
    "R with names": "  [,1] [,2] [,3]\nu    4    0    7\nd    6    2   -1",
    "R's CSV": '"","V1","V2","V3"\n"1",4,0,7\n"2",6,2,-1',
    "R's table": '"V1" "V2" "V3"\n"u" 4 0 7\n"d" 6 2 -1',
    "MATLAB scaled and wrapped": ">> A\n\nA =\n\n   1.0e+03 *\n\n  Columns 1 through 2\n\n"
    "    0.0040         0\n    0.0060    0.0020\n\n  Column 3\n\n    0.0070\n   -0.0010\n",
    "Julia": "2×3 Matrix{Int64}:\n 4  0   7\n 6  2  -1",
    "LaTeX rows": "4 & 0 & 7 \\\\\n6 & 2 & -1",
}
MATCHUPS = {
    "mirrors": ",a,b,c\na,mirror,45%,70%\nb,55%,Mirror,20%\nc,30%,80%,mirror",
    "crosses": "\ta\tb\tc\na\tX\t0,45\t0,7\nb\t0,55\tX\t0,2\nc\t0,3\t0,8\tX",
    "no labels, and trimmed": "\t0.45\t0.7\n0.55\t\t0.2\n0.3\t0.8",
    "blanks among spaces": "    a     b     c\na         0.45  0.7\n"
    "b   0.55        0.2\nc   0.3   0.8",
    "records": ",a,b,c\na,0-0,9-11,7–3\nb,11-9,,1-4\nc,3–7,4-1,",
    "draws in the middle": ",a,b,c\na,,4-1-5,6-2-2\nb,5-1-4,,2-0-8\nc,2-2-6,8-0-2,",
    "draws last": ",a,b,c\na,,4-5-1,6-2-2\nb,5-4-1,,2-8-0\nc,2-6-2,8-2-0,",
    "counts in brackets": ",a,b,c\na,-,45% (20),70% (7-3)\n"
    "b,55% (20),-,20% (5)\nc,30% (3-7),80% (5),-",
    "overall first": "Deck,Win rate,Games,a,b,c\na,0.6,30,0.5,0.45,0.7\nb,0.4,25,0.55,0.5,0.2\n"
    "c,0.5,15,0.3,0.8,0.5",
    "a mean of opponents": ",A,B,C,Avg\nant,,0.45,0.7,0.575\n"
    "bee,0.55,,0.2,0.375\ncat,0.3,0.8,,0.55",
    "wins and losses, once each": "deck,opponent,wins,losses\na,b,9,11\na,c,7,3\nb,c,1,4",
    "rates first": "rate,deck,against,note\n0.45,a,b,ok\n0.7,A,c,ok\n0.55,b,a,ok\n0.2,b,c,ok\n"
    "0.3,c,a,ok\n0.8,c,b,ok",
    "no mirror lines": "a b 0.45\na c 0.7\nb a 0.55\nb c 0.2\nc a 0.3\nc b 0.8",
    "tuples": "".join(
        f"{(a, b, RATES[i][j])}\n" for i, a in enumerate("abc") for j, b in enumerate("abc")
    ),
    "pandas' NaN": '{"columns":["a","b","c"],"index":["a","b","c"],'
    '"data":[[null,0.45,0.7],[0.55,null,0.2],[0.3,0.8,null]]}',
}
SAVED = [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]


def payoffs(game):
    return game.A.tolist(), game.B.tolist()


def negated(matrix):
    return [[-entry for entry in row] for row in matrix]


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        pytest.param(text, meant, id=name)
        for texts, meant in (
            (BOTH, (A, B)),
            (ONE, (A, negated(A))),
            (MATCHUPS, (RATES, negated(RATES))),
        )
        for name, text in texts.items()
    ],
)
def test_it_reads_with_no_question(text, meant):
    for encoding, newline in SAVED:
        assert payoffs(Game.parse(text.replace("\n", newline).encode(encoding))) == meant


@pytest.mark.parametrize(
    ("text", "games"),
    [
        ("3,1 0,5\n2,4 1,1", [[[3, 0], [2, 1]], [[3.1, 0.5], [2.4, 1.1]]]),
        ("Budget,Hold,Fold\n10,5,8\n25,2,9", [[[5, 8], [2, 9]], [[10, 5, 8], [25, 2, 9]]]),
        (",a,b,zed\na,1,7,4\nb,2,3,9", [[[1, 7], [2, 3]], [[1, 7, 4], [2, 3, 9]]]),
        ("1,5,6\n4,3,7\n9,0,9", [[[1, 5], [4, 3], [9, 0]], [[1, 5, 6], [4, 3, 7], [9, 0, 9]]]),
        ("20/80,60/40\n90/10,50/50", [[[20, 60], [90, 50]], [[0.25, 1.5], [9, 1]]]),
        ('{"u":{"l":1,"r":2},"d":{"l":3,"r":4}}', [[[1, 2], [3, 4]], [[1, 3], [2, 4]]]),
        ("[[[1 2]\n  [3 4]]\n\n [[5 6]\n  [7 8]]]", [[[1, 2], [3, 4]], [[1, 3], [5, 7]]]),
        ("Payoffs to player 2\n1,7\n4,3", [[[1, 7], [4, 3]], [[-1, -7], [-4, -3]]]),
        ("2 1\n3 4\n9 6", [[[3], [4]], [[2, 1], [3, 4], [9, 6]]]),
        (",a,b,c\na,5,4,\nb,6,5,3\nc,,7,5", [[[5, 4, 5], [6, 5, 3], [5, 7, 5]]]),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_an_ambiguous_table_offers_each_of_its_games(text, games):
    with pytest.raises(InvalidInput) as refusal:
        Game.parse(text)
    offered = [Game.parse(text, **choice["options"]) for choice in refusal.value.choices]
    assert sorted(game.A.tolist() for game in offered) == sorted(games)
    assert len({choice["label"] for choice in refusal.value.choices}) == len(games)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("[[1 2 ... 3]\n [4 5 ... 6]]", {}, "cut short"),
        ("[[1 2]\n ...\n [4 5]]", {}, "cut short"),
        (
            "    0  1  ...  9\n0   1  2  ...  3\n..  .. ..  ... ..\n9   4  5  ...  6",
            {},
            "cut short",
        ),
        (r"\begin{matrix}1&\cdots&2\\3&\cdots&4\end{matrix}", {}, "cut short"),
        ("[[1+1, 2], [3, 4]]", {}, "nothing is evaluated"),
        ("[[1, 2 - 1], [3, 4]]", {}, "nothing is evaluated"),
        ("A = np.array([[1, 2], [3, 4]]).T", {}, "nothing is evaluated"),
        ("A = [1 2; 3 4]'", {}, "nothing is evaluated"),
        ("A = [[1, 2], [3, 4]] * 2", {}, "nothing is evaluated"),
        ("A = -np.array([[1, 2], [3, 4]])", {}, "evaluated"),
        ("A = [[1, 2], [3, 4]]\nA[0][0] = 9", {}, "nothing is evaluated"),
        ("A = [[1, 2], [3, 4]]\nA = -A", {}, "nothing is evaluated"),
        ("[[print(1), 2]]", {}, "not evaluated"),
        (r"A=\frac12\begin{pmatrix}1&2\\3&4\end{pmatrix}", {}, "nothing is evaluated"),
        (r"\begin{pmatrix}1&2\\3&4\end{pmatrix}^T", {}, "nothing is evaluated"),
        (r"\begin{pmatrix}1\frac12&2\\3&4\end{pmatrix}", {}, "is '1 1/2'"),
        ('EFG 2 R "" { "a" "b" }', {}, "file ends"),
        ("(1,2,3)\t(4,5,6)\n(1,2,3)\t(4,5,6)", {}, "only two players"),
        ("A = [1 2; 3 4]\nB = [1 2; 3 4]\nC = [1 2; 3 4]", {}, "two players"),
        (",a,b\na,50%,40\nb,60%,50%", {}, "line 2 column 3 is '40'.*same unit"),
        ("$1,$2\n€3,$4", {}, "same unit"),
        (",a,b,c\na,,3,1\nb,9,,4\nc,2,2,", {}, "line 2 column 2 is empty.*missing"),
        (",a,b\nu,1,2\nd,3,4,5\ne,6,7", {}, r"line 3 \('d'\) has 3 payoffs"),
        (",a,b\nu,,\nd,3,4\ne,6,7", {}, "line 2"),
        ("a,a,1\na,b,2\nb,a,3\nb,b,4\na,b,5", {}, "ambiguous; set .* scoring=mean"),
        ("1,1,1\n1,2,2\n2,1,3\n2,2,4\n1,2,5", {"layout": "long"}, "line 5 repeats .* line 2"),
        ("a,x,1\na,y,2\nb,x,3", {}, "'b' against 'y' is empty"),
        ("1,2,3\n4,5", {"missing": 0}, "line 2 has 2 payoffs"),
        (",a,b\na,50%,\nb,,50%", {"missing": 50}, "write 50%"),
        ("1,2,3\n4,5,6", {"symmetric": True}, "square"),
        ("1,2\n3,4\n\n5,6\n7,8", {"symmetric": True}, "not A's transpose"),
        ("1,2\n3,4", {"layout": "pairs", "delimiter": "comma"}, "does not fit"),
        ("1,7\n3,4", {"summaries": "drop"}, "summaries=drop"),
        ("1,2\n3,4", {"sheets": "A"}, "sheets=A does not apply"),
        ("[[1,2],[3,4]]", {"labels": "rows"}, "labels=rows does not apply to JSON"),
        ("[[1,2],[3,4]]", {"layout": "pairs"}, "layout=pairs does not apply"),
        ('{"A": [[1]], "minimize": false}', {"minimize": True}, "but the game has"),
        ('NFG 1 R "" { "a" "b" } { 1 1 } 1 2', {"decimal": "comma"}, "does not apply"),
        ("\ufeff1,2".encode(), {"encoding": "cp1251"}, "marked as utf-8"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_a_refusal_names_its_cause(text, options, message):
    with pytest.raises(InvalidInput, match=message):
        Game.parse(text, **options)


@pytest.mark.parametrize(
    ("text", "options", "meant"),
    [
        (",b,a\na,3,0\nb,1,5", {"symmetric": True}, ([[0, 3], [5, 1]], [[0, 5], [3, 1]])),
        ("A = [0 3; 5 1]\nB = A'", {}, ([[0, 3], [5, 1]], [[0, 5], [3, 1]])),
        ("1,-\nNaN,4", {"missing": "1/2"}, ([[1, 0.5], [0.5, 4]], [[-1, -0.5], [-0.5, -4]])),
        ("[[1, null]]", {"missing": 0}, ([[1, 0]], [[-1, 0]])),
        ("1,2,3,4\n5,6,7,9", {"layout": "columns"}, ([[1, 3], [5, 7]], [[2, 4], [6, 9]])),
        ("B\n1,2\nA\n3,4", {"first": "row"}, ([[1, 2]], [[3, 4]])),
        ("3 0\n5 1", {}, ([[3, 0], [5, 1]], [[-3, 0], [-5, -1]])),
        ("[[[1,2],[3,4]],[[5,6],[7,8]]]", {}, ([[1, 3], [5, 7]], [[2, 4], [6, 8]])),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_an_option_is_obeyed(text, options, meant):
    assert payoffs(Game.parse(text, **options)) == meant


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("1,7\n3,4", "Read as a comma-separated table: one matrix, 2×2, no labels."),
        ("1,7\n3,4", "set symmetric"),
        ("1/3,2/3\n1/2,3/4", "layout=pairs"),
        ("[[[1,2],[3,4]],[[5,6],[7,8]]]", "layout=blocks"),
        (ONE["pandas printed"], "taken as row labels: '0', '1'"),
        (ONE["totals"], "row 'Total' and column 'Total'"),
        (ONE["facts above"], "'Games played 1000'"),
        (BOTH["textbook"], "'Player 1' plays the rows, and 'Player 2' the columns"),
        (BOTH["comments"], "row player's payoffs come second ('row player')"),
        (MATCHUPS["mirrors"], "even score, 0.5"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_the_notes_say_what_was_assumed(text, said):
    assert said in " ".join(Game.parse(text).notes)


def test_a_damaged_table_is_read_or_refused_but_never_crashes():
    assert fuzz(range(600)) == {"read", "refused"}


def fuzz(seeds):
    samples, outcomes = [*BOTH.values(), *ONE.values(), *MATCHUPS.values()], set()
    for seed in seeds:
        draw = random.Random(seed)
        text = draw.choice(samples)
        for _ in range(draw.randint(1, 3)):
            at, other = draw.randrange(len(text) + 1), draw.choice(samples)
            piece = draw.choice([*"09,;.\t\n \"'(){}[]-e/%=|&\\", "", other[at % len(other) :][:9]])
            text = text[:at] + piece + text[at + draw.choice([0, 1, 1, 6]) :]
        try:
            outcomes.add(Game.parse(text) and "read")
        except InvalidInput:
            outcomes.add("refused")
    return outcomes


@pytest.mark.parametrize("path", corpus_files("typed"))
def test_the_typed_corpus(path):
    meant = expected(path)
    try:
        games = [Game.read(path, **meant.get("options", {}))]
    except InvalidInput as error:
        assert meant["verdict"] != "read"
        games = [Game.read(path, **choice["options"]) for choice in error.choices]
    if meant["verdict"] == "refuse":
        assert not games
    else:
        assert (meant["A"], meant["B"]) in map(payoffs, games)


@needs_corpus
def test_published_tables():
    shapes = {
        "fs_matchups.csv": 12,
        "fs_matchups.md": 12,
        "gg_celestial.csv": 17,
        "pokemon_chart.csv": 18,
        "pokemon_chart.ods": 18,
        "pokemon_dual_171.csv": 171,
        "rrps_bot_table.txt": 43,
        "savani_15x15_with_32767_eq.txt": 15,
        "soccer.txt": 10,
        "ssf2t.csv": 16,
    }
    games = {name: Game.read(CORPUS / "real" / name) for name in shapes}
    assert {name: game.shape for name, game in games.items()} == {
        name: (size, size) for name, size in shapes.items()
    }
    assert games["pokemon_chart.csv"].to_json() == games["pokemon_chart.ods"].to_json()
    bots = games["rrps_bot_table.txt"]
    assert bots.A[bots.row_labels.index("granite"), bots.column_labels.index("copybot")] == 992.803
    with pytest.raises(InvalidInput, match=r"line 11 \('Argagarg'\) has 13 payoffs"):
        Game.read(CORPUS / "real/fs_season9.csv")


def test_a_column_that_was_used_is_not_called_spare_text():
    notes = Game.parse("Results\nrow,col,wins\nu,l,3\nu,r,1\nd,l,2\nd,r,5").notes
    assert "The payoffs are those in the column 'wins'." in notes
    assert "Text that is neither a payoff nor a label: 'Results'." in notes


def test_a_list_of_outcomes_that_has_only_a_summary_is_refused():
    with pytest.raises(InvalidInput, match="no reading of the table fits layout=outcomes"):
        Game.parse("Total,,1\n", layout="outcomes")
