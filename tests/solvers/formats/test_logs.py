"""Logs of matches, and lists of results."""

import csv
import io
import json
import pickle
import random
import tracemalloc
from collections import Counter
from fractions import Fraction

import pandas as pd
import pytest

from solvers import Game, InvalidInput
from solvers.formats.stored.bimatrix import pack_game, unpack_game
from tests.support import logs
from tests.support.effort import cases
from tests.support.games import CORPUS, expected, needs_corpus
from tests.support.logs import workbook

MATCHES = [
    ("ash", "elm", 1),
    ("elm", "ash", 1),
    ("ash", "elm", 1),
    ("elm", "fir", 1),
    ("ash", "fir", 0),
]
NAMED = [(a, b, a if won else b) for a, b, won in MATCHES]
CSV = "a,b,winner\n" + "".join(",".join(row) + "\n" for row in NAMED)
FRAME = pd.DataFrame(NAMED, columns=["a", "b", "winner"])
PAIRS = {"ash": {"elm": {"wins": 2, "losses": 1}}, "elm": {"fir": {"wins": 1, "losses": 0}}}
PAIRS["fir"] = {"ash": {"wins": 1, "losses": 0}}


def test_no_generated_log_is_misread():
    outcomes = [logs.outcome(seed) for seed in range(cases(150, 3000))]
    assert not [about for outcome, about in outcomes if outcome == "misread"]
    counts = Counter(outcome for outcome, _ in outcomes)
    assert counts["read"] > 0.8 * len(outcomes) and counts["refused"] < 0.01 * len(outcomes)


@pytest.mark.parametrize(
    "log",
    [
        CSV,
        CSV.partition("\n")[2],
        "# Spring league\n\n"
        + CSV.replace("elm,fir", "a,b,winner\n\n# day 2\n Elm , fir")
        + ",,\n",
        "Who,,Result\n" + CSV,
        CSV.replace("elm,fir,elm", "elm\u200b,fir,elm"),
        FRAME.to_csv(),
        FRAME.to_string(),
        *(
            FRAME.to_json(orient=orient)
            for orient in ("records", "split", "columns", "index", "values")
        ),
        json.dumps(FRAME.to_dict("list")),
        json.dumps({"A": FRAME.to_dict("split")}),
        json.dumps(
            {"season": 3, "matches": [{"players": row[:2], "winner": row[2]} for row in NAMED]}
        ),
        json.dumps({"decks": [*PAIRS], "matchups": PAIRS}),
        json.dumps(
            [
                {"deck": a, "versus": [{"opponent": b} | one for b, one in row.items()]}
                for a, row in PAIRS.items()
            ]
        ),
        "\n".join(
            json.dumps({"white": {"name": a}, "black": {"name": b}, "result": f"{s}-{1 - s}"})
            for a, b, s in MATCHES
        ),
        FRAME.to_html(),
        repr(NAMED),
        workbook(games=[["Spring league"], [], ["a", "b", "winner"], *NAMED], about=[["by us"]]),
        "winner,loser,n\nash,elm,2\nelm,ash,1\nelm,fir,1\nfir,ash,1",
        "deck,opponent,win_rate,games\nash,elm,2/3,3\nelm,fir,1,1\nfir,ash,1,1",
        "player,opponent,wins,losses\nash,elm,2,1\nelm,fir,1,0\nfir,ash,1,0\nTotal,,4,1",
        "player,opponent,result\n"
        + "".join(f"{a},{b},{'LW'[s]}\n{b},{a},{'WL'[s]}\n" for a, b, s in MATCHES),
        "away,home,home_goals,away_goals\n"
        + "".join(f"{b},{a},{2 * s},1\n" for a, b, s in MATCHES)
        + "elm,fir,,",
        "model_b,model_a,winner\n" + "".join(f"{b},{a},{'BA'[s]}\n" for a, b, s in MATCHES),
        "a,b,toss_winner,winner\n" + "".join(f"{a},{b},{a},{winner}\n" for a, b, winner in NAMED),
    ],
    ids=lambda log: repr(log)[:30],
)
def test_every_form_of_one_log_is_one_game(log):
    assert logs.as_read(Game.parse(log)) == logs.meant(MATCHES)


def test_a_data_frame_is_read_as_a_log():
    summed = FRAME.value_counts().rename("count").to_frame()
    for game in (Game(FRAME), Game.read(FRAME), Game.read(summed), Game(FRAME.astype("category"))):
        assert logs.as_read(game) == logs.meant(MATCHES)
    assert Game(pd.DataFrame({"l": ["1/2", "3"], "r": ["2", "1/4"]})).A.tolist() == [
        [0.5, 2],
        [3, 0.25],
    ]


def test_a_pair_that_never_met_is_even_and_a_note_says_so():
    game = Game.parse("winner,loser\nash,elm\nelm,fir\nash,elm\ngum,ash")
    assert game.A[0].tolist() == [0.5, 1, 0.5, 0] and game.counts[0].tolist() == [0, 2, 0, 1]
    assert "3 pairs never met" in " ".join(game.notes)


def test_repeated_scores_are_averaged_exactly():
    runs = [
        (m, t, seed, f"0.{3 * i + seed}")
        for seed in (1, 2, 4)
        for i, m in enumerate("uv")
        for t in "xyz"
    ]
    for heading in ("model,task,seed,score", "who,where,k,value"):
        game = Game.parse(heading + "\n" + "\n".join(",".join(map(str, run)) for run in runs))
        assert json.loads(game.to_json())["A"] == [["7/30"] * 3, ["8/15"] * 3]
        assert game.counts.tolist() == [[3] * 3] * 2


@pytest.mark.parametrize(
    ("text", "a"),
    [
        ("s1,s2,x,y,games\nu,l,1,4,9\nu,m,5,0,9\nd,l,-2,6,9\nd,m,8,2,9", [[1, 5], [-2, 8]]),
        ("p1,p2,points1,points2\nc,c,3,3\nc,d,0,5\nd,c,5,0\nd,d,1,1", [[3, 0], [5, 1]]),
        ("row,col,loss\nu,l,1\nu,r,0\nd,l,0\nd,r,1", [[1, 0], [0, 1]]),
        (
            "a,b,result\nr,p,-1\nr,s,1\np,r,1\np,s,-1\ns,r,-1\ns,p,1",
            [[0, -1, 1], [1, 0, -1], [-1, 1, 0]],
        ),
        (",Home,Draw,Away\nh,2,1,1\nd,1,3,1\na,1,1,2", [[2, 1, 1], [1, 3, 1], [1, 1, 2]]),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_a_list_of_payoffs_is_no_log(text, a):
    assert Game.parse(text).A.tolist() == a


def test_both_rewards_can_be_pooled():
    log = "a,b,reward_a,reward_b\nu,v,1,-1\nv,w,-2,2\nv,u,3,-3\nu,v,1,-1"
    game = Game.parse(log, seats="pool")
    assert game.A.tolist() == [[0, -1 / 3, 0], [1 / 3, 0, -2], [0, 2, 0]] == game.B.T.tolist()


def test_seats_are_pooled_or_kept():
    log = "white,black,wins,losses\nash,elm,3,1\nelm,ash,1,1"
    assert Game.parse(log).A.tolist() == [[0.5, 0.75], [0.5, 0.5]]
    assert Game.parse(log, seats="pool").A.tolist() == [[0.5, 2 / 3], [1 / 3, 0.5]]
    kept = Game.parse(CSV, seats="keep")
    assert (kept.row_labels, kept.column_labels) == (["ash", "elm"], ["elm", "ash", "fir"])


@pytest.mark.parametrize(
    "log",
    [
        "a,b,winner\n" + "".join(f"{a},{b},{1 - s}\n" for a, b, s in MATCHES),
        "a,b,label\n" + "".join(f"{a},{b},{s}\n" for a, b, s in MATCHES),
        "".join(f"{b},{a}\n" if s else f"{a},{b}\n" for a, b, s in MATCHES),
        "a,b,winner\n" + "".join(f"{a},{b},{['dire', 'radiant'][s]}\n" for a, b, s in MATCHES),
        "a,b,x,y\nash,elm,2,1\nelm,fir,1,0\nash,fir,0,1",
        "p1,p2,deck1,deck2,winner\n"
        + "".join(
            f"{'uvw'[i % 3]},{'vwu'[i % 3]},{a},{b},{2 - s}\n"
            for i, (a, b, s) in enumerate(MATCHES)
        ),
        CSV + "ash,elm,\n",
        "a,b,score,games\nash,elm,2,3\nelm,fir,1,1\nash,fir,0,1",
    ],
    ids=lambda log: repr(log)[:30],
)
def test_a_doubt_is_a_question_with_the_right_choice(log):
    with pytest.raises(InvalidInput) as refusal:
        Game.parse(log)
    games = [logs.as_read(Game.parse(log, **choice["options"])) for choice in refusal.value.choices]
    assert len(games) > 1 and games.count(logs.meant(MATCHES)) == 1


def test_an_entrant_called_like_a_summary_is_asked_about():
    log = "model,task,seed,score\n" + "".join(
        f"{model},{task},{seed},{seed + 2}\n"
        for model in ("u", "v", "mean")
        for task in "pq"
        for seed in (1, 2)
    )
    with pytest.raises(InvalidInput, match="'mean' may be an entrant") as refusal:
        Game.parse(log)
    assert [Game.parse(log, **one["options"]).shape for one in refusal.value.choices] == [
        (2, 2),
        (3, 2),
    ]


@pytest.mark.parametrize("odd", ['"u, v",w,w\n', '"u""v",w,w\n', "\n", '"u\nv",w,w\n', 'u"v,w,w\n'])
def test_a_long_log_reads_as_the_csv_module_has_it(odd):
    text = CSV + CSV[11:] * 4000 + odd + ' "ash",elm,"elm"\n' + CSV[11:] * 4000
    rows = filter(None, csv.reader(io.StringIO(text[11:]), skipinitialspace=True))
    assert logs.as_read(Game.parse(text)) == logs.meant(
        [(a, b, int(a == won)) for a, b, won in rows]
    )


def test_the_caller_can_name_the_columns():
    log = "u,v,w,x,y\n" + "".join(
        f"{9 - s},{a},{'no' if s else 'si'},8.5,{b}\n" for a, b, s in MATCHES
    )
    for options in ({"results": "u,x", "scoring": "lower"}, {"results": "3", "codes": "no,si"}):
        assert logs.as_read(Game.parse(log, entrants="v,y", **options)) == logs.meant(MATCHES)


@pytest.mark.parametrize(
    ("log", "options", "message"),
    [
        (
            CSV + "ash,elm,fir\n",
            {},
            "line 7 has 'fir' in 'winner', which is neither 'ash' nor 'elm'",
        ),
        (CSV + "ash,,ash\n", {}, "line 7 has no name in 'b'"),
        (CSV + "ash,elm\n", {}, "line 7 has 2 cells; others have 3"),
        (CSV + "Ash, the elder,elm,elm\n", {}, "line 7 has 4 cells"),
        (CSV + CSV[11:] * 9000 + "ash,elm,oak\n", {}, "line 45007 has 'oak'"),
        ("a,b,wins,losses\nu,v,3,1\nu,w,x2,1\nv,w,1,1", {}, "line 3 has 'x2' in 'wins'"),
        (
            "a,b,wins,losses\nu,v,3,1\nu,w,-2,1\nv,w,1,1",
            {},
            "line 3 has '-2' in 'wins'.*below zero",
        ),
        ("a,b,wins,games\nu,v,3,4\nu,w,5,4\nv,w,1,4", {}, "line 3 has 5 in 'wins'.*'games' is 4"),
        ('{"a":"u","b":"v","winner":"u"}\n{"a":"u","b":"w","winner":"w"}\n{"a":', {}, "line 3"),
        (
            'a,b,seed,score\nu,p,1,"1,4"\nu,p,2,"2,0"\nu,q,1,"3,1"\nv,p,1,"0,5"\nv,q,1,"2,2"',
            {},
            "'1,4' is ambiguous",
        ),
        (CSV, {"entrants": "a,c"}, "no column is called 'c'; there are 'a', 'b', 'winner'"),
        (CSV, {"results": "winner,a", "scoring": "winner"}, "too many columns"),
        ("opponent,wins,losses\nu,3,1\nv,2,1\nv,1,1", {}, "only 'opponent' seems to hold names"),
        ("1,2\n3,4", {"seats": "pool"}, "no two columns"),
        ("[[1, 2]]", {"seats": "pool"}, "does not apply"),
        (
            json.dumps({"s1": FRAME.to_dict("records"), "s2": FRAME.to_dict("records")}),
            {},
            "2 logs",
        ),
        (
            workbook(s1=[["a", "b", "winner"], *NAMED], s2=[["a", "b", "winner"], *NAMED]),
            {},
            "sheets",
        ),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_a_refusal_names_its_cause(log, options, message):
    with pytest.raises(InvalidInput, match=message):
        Game.parse(log, **options)


def test_a_damaged_log_is_read_or_refused_but_never_crashes():
    outcomes = set()
    for seed in range(cases(400, 4000)):
        draw, log = random.Random(seed), logs.written(seed)[1]
        if isinstance(log, bytes):
            for _ in range(draw.randint(1, 3)):
                at = draw.randrange(min(len(log), draw.choice([60, 10**6])) + 1)
                piece = draw.choice([*'09,;.\t\n "{}[]-/%*', "", "1e999", "0/0", "null", "[1]"])
                log = log[:at] + piece.encode() + log[at + draw.choice([0, 1, 6, 10**6]) :]
            try:
                outcomes.add(Game.parse(log) and "read")
            except InvalidInput:
                outcomes.add("refused")
    assert outcomes == {"read", "refused"}


def test_a_long_log_takes_little_more_memory_than_its_text():
    data = (CSV + CSV[11:] * 40_000).encode()
    Game.parse(CSV)
    tracemalloc.start()
    try:
        game, peak = Game.parse(data), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert game.counts.sum() == 2 * 5 * 40_001 and peak < 3 * len(data)


def test_counts_survive_being_stored():
    game = Game.parse(CSV)
    copies = (
        Game.parse(game.to_json()),
        unpack_game(pack_game(game)),
        pickle.loads(pickle.dumps(game)),
    )
    assert [copy.counts.tolist() for copy in copies] == [[[0, 3, 1], [3, 0, 1], [1, 1, 0]]] * 3
    assert Game([[1]]).counts is None and "counts" not in Game([[1]]).to_json()


def test_counts_follow_their_cells():
    rates = pd.DataFrame([[0.7, 0.5], [0.5, 0.3]], ["u", "v"], ["v", "u"])
    assert Game(rates, symmetric=True, counts=[[5, 0], [1, 6]]).counts.tolist() == [[0, 5], [6, 1]]
    counts = pd.DataFrame([[1, 6], [5, 0]], ["v", "u"], ["v", "u"])
    assert Game(rates, counts=counts).counts.tolist() == [[5, 0], [1, 6]]


@pytest.mark.parametrize(
    ("counts", "message"),
    [([[1]], "counts is 1×1"), ([[1, -1]], "row 1 column 2 is -1"), ([[0.5, 1]], "whole number")],
)
def test_bad_counts_are_refused(counts, message):
    with pytest.raises(InvalidInput, match=message):
        Game([[0.5, 0.2]], counts=counts)


@needs_corpus
def test_the_corpus_of_logs():
    for name in json.loads((CORPUS / "logs/expected.json").read_text()):
        meant = expected(path := CORPUS / "logs" / name)
        game = Game.read(path)
        rows = [*map(game.row_labels.index, meant["row_labels"])] if "row_labels" in meant else None
        for key in "AB":
            read = json.loads(game.to_json())[key]
            read = [[read[i][j] for j in rows] for i in rows] if rows else read
            exact = [[[Fraction(str(x)) for x in row] for row in one] for one in (read, meant[key])]
            assert exact[0] == exact[1], name
