"""Games of three or more players, in and out."""

import io
import json

import numpy as np
import pandas
import pytest

import anynash
from anynash import Game, InvalidInput, NPlayerGame
from solvers.core.limits import Limits
from solvers.formats import read_game
from solvers.formats.stored.games import pack, unpack
from tests.support.games import ROOT

PAYOFFS = np.arange(36.0).reshape(3, 2, 3, 2) / 4 - 2
LABELS = [["in", "out"], ["low", "mid", "high"], ["yes", "no"]]
CELLS = [*np.ndindex(2, 3, 2)]
LINES = [
    [*(own[a] for own, a in zip(LABELS, cell, strict=True)), *map(str, PAYOFFS[:, *cell])]
    for cell in CELLS
]
HEADING = ["Ann", "Bob", "Cy", "Ann's payoff", "Bob's payoff", "Cy's payoff"]


def table(lines, mark=",", order=range(6)):
    return "\n".join(mark.join(line[at] for at in order) for line in lines) + "\n"


def saved(save, *arrays, **named):
    save(file := io.BytesIO(), *arrays, **named)
    return file.getvalue()


FILES = {
    "JSON": json.dumps({"payoffs": PAYOFFS.tolist()}),
    "npy by player": saved(np.save, PAYOFFS),
    "npy by cell": saved(np.save, np.moveaxis(PAYOFFS, 0, -1)),
    "npz": saved(np.savez, *PAYOFFS),
    "nfg": 'NFG 1 R "" { "" "" "" } { 2 3 2 }\n' + " ".join(map(str, PAYOFFS.T.ravel())),
    "GameTracer": "3\n2 3 2\n" + " ".join(str(v) for own in PAYOFFS for v in own.T.ravel()),
    "GAMUT": "# Players: 3\n"
    + "".join(
        f"[{' '.join(str(a + 1) for a in cell)}] :\t[ {' '.join(map(str, PAYOFFS[:, *cell]))} ]\n"
        for cell in CELLS[::-1]
    ),
    "CSV": table([HEADING, *LINES]),
    "no heading": table(LINES, "\t"),
    "a title": "The market\n\n" + table([HEADING, *LINES]),
    "decimal commas": table([HEADING, *LINES], ";").replace(".", ","),
    "payoffs out of order": table([HEADING, *LINES], order=[0, 1, 2, 5, 3, 4]),
    "interleaved": table([HEADING, *LINES], order=[0, 3, 1, 4, 2, 5]),
    "pandas": pandas.DataFrame(LINES, columns=HEADING).to_csv(),
    "Markdown": "".join(f"| {' | '.join(line)} |\n" for line in [HEADING, ["---"] * 6, *LINES]),
}


@pytest.mark.parametrize("name", FILES)
def test_each_format(name):
    game = anynash.parse(FILES[name])
    assert (type(game), game.payoffs.tolist()) == (NPlayerGame, PAYOFFS.tolist())
    assert anynash.parse(FILES[name], minimize=True).minimize
    with pytest.raises(InvalidInput, match=r"anynash\.read"):
        Game.parse(FILES[name])


def test_a_table_and_a_data_frame_name_the_players_and_their_actions():
    for game in (
        anynash.parse(FILES["CSV"]),
        anynash.read(pandas.read_csv(io.StringIO(FILES["CSV"]))),
    ):
        assert (game.players, game.labels, game.payoffs.tolist()) == (
            HEADING[:3],
            LABELS,
            PAYOFFS.tolist(),
        )


def test_what_could_be_read_in_two_ways_is_asked_about():
    numbered = table([[*map(str, (*cell, *PAYOFFS[:, *cell]))] for cell in CELLS])
    for data in (numbered, saved(np.save, np.arange(81).reshape(3, 3, 3, 3))):
        with pytest.raises(InvalidInput) as question:
            anynash.parse(data)
        games = {anynash.parse(data, **one["options"]).to_json() for one in question.value.choices}
        assert len(games) >= 2
    assert anynash.parse(numbered, layout="outcomes").payoffs.tolist() == PAYOFFS.tolist()


def test_two_players_are_still_a_game():
    assert (
        type(anynash.parse(json.dumps({"payoffs": [[[1, 2]], [[3, 4]]], "players": ["a", "b"]})))
        is Game
    )
    assert anynash.parse(saved(np.save, np.zeros((2, 3, 4)))).shape == (3, 4)


def test_a_game_survives_each_way_out_and_in():
    payoffs = PAYOFFS.astype(object)
    payoffs[0, 0, 0] = "1/3", 10**30 + 1
    game = NPlayerGame(payoffs, HEADING[:3], LABELS)
    for copy in (anynash.parse(game.to_json()), anynash.parse(game.to_nfg()), unpack(pack(game))):
        assert copy.to_json() == game.to_json()
    assert (anynash.parse(NPlayerGame(PAYOFFS, minimize=True).to_nfg()).payoffs == -PAYOFFS).all()
    many = NPlayerGame(np.zeros((18, 2, *[1] * 17)))
    assert anynash.parse(many.to_json()).shape == many.shape


def test_a_game_stored_in_format_4_is_read_whole():
    stored = json.loads((ROOT / "tests/solvers/n_player/format_4.json").read_text())
    assert json.loads(unpack(bytes.fromhex(stored["packed"])).to_json()) == stored["game"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table([HEADING, *LINES[:-1]]), r"no line for the actions \['out', 'high', 'no'\]"),
        (table([HEADING, *LINES, LINES[2]]), "line 14 repeats the actions on line 4"),
        (FILES["CSV"].replace(",6.75", ",oops"), "line 13 column 6 is 'oops'"),
        (FILES["JSON"].replace("6.75", "null"), r"payoffs\[2\]\[1\]\[2\]\[1\] is null"),
        (json.dumps({"payoffs": PAYOFFS[:, 0].tolist()}), "each needs that many dimensions"),
        (json.dumps({"payoffs": PAYOFFS.tolist(), "labels": [None, ["a"], None]}), r"labels\[1\]"),
        (FILES["GAMUT"].replace("[2 3 2]", "[2 3]"), "not .2 actions"),
        ('NFG 1 R "" { "" "" "" } { 1000 500 500 } 0', "750000000 payoffs; the limit"),
    ],
    ids=range(8),
)
def test_bad_input_names_its_place(text, message):
    with pytest.raises(InvalidInput, match=message):
        anynash.parse(text)


def test_the_limit_counts_every_player_s_payoffs():
    with pytest.raises(InvalidInput, match="36 payoffs; the limit is 34"):
        read_game(FILES["nfg"].encode(), Limits(max_cells=17))


FIRMS = [line.split(",") for line in (ROOT / "examples/three_firms.csv").read_text().splitlines()]
SAVED = {
    "remarks": [[*line, "checked" if at else "Remarks"] for at, line in enumerate(FIRMS)],
    "a trailing comma": [[*line, ""] for line in FIRMS],
    "payoffs first, in another order": [line[:2:-1] + line[:3] for line in FIRMS],
    "a numbered column": [[*line, str(at or "week")] for at, line in enumerate(FIRMS)],
    "units": [FIRMS[0], ["", "", "", "$m", "$m", "$m"], *FIRMS[1:]],
    "a total": [*FIRMS, ["Total", "", "", "0", "3", "-3"]],
}


@pytest.mark.parametrize("name", SAVED)
def test_a_table_of_outcomes_as_people_save_it(name):
    text = "\n".join(map(",".join, SAVED[name]))
    assert (
        anynash.parse(text).to_json() == anynash.read(ROOT / "examples/three_firms.csv").to_json()
    )


def test_a_misspelt_action_does_not_turn_outcomes_into_a_log():
    with pytest.raises(InvalidInput, match=r"no line for the actions .*entre"):
        anynash.parse("\n".join(map(",".join, FIRMS)).replace("enter", "entre", 1))
