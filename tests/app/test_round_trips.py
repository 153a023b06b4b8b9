"""What the service says can be sent back to it."""

import json

import numpy as np
import pytest
from anynash_client import Client

from solvers import Game, InvalidInput, NPlayerGame, generators, parse
from solvers.running.request import Request
from tests.support.games import SMALL
from tests.support.processes import anynash

GAMES = {
    "zero-sum": Game([["1/3", 0], [0, 1]], row_labels=["a", "b"]),
    "costs": Game([[1, 2], [3, 0]], [[0, 1], [1, 0]], minimize=True),
    "log": Game.parse("a,b,wins,losses\nx,y,10,30"),
    "tree": generators.kuhn_poker(),
    "three": NPlayerGame(np.arange(24).reshape(3, 2, 2, 2), minimize=True),
}


@pytest.mark.parametrize("game", GAMES.values(), ids=GAMES)
def test_a_game_as_read_can_be_posted(service, game):
    reply = service.http.post("/v1/games/read", content=game.to_json()).json()
    for body in ({"game": reply}, reply):
        job = service.http.post("/v1/jobs?wait=60", json=body).json()
        assert job["best"]["certified"]
        assert job["minimize"] == getattr(game, "minimize", False)
        assert service.http.get(f"/v1/jobs/{job['id']}/game").text == game.to_json()


@pytest.mark.parametrize("name", ["log", "three"])
def test_a_game_as_shown_reads_again(name, tmp_path):
    (tmp_path / "game.json").write_text(GAMES[name].to_json())
    shown = anynash("show", "--json", tmp_path / "game.json").stdout
    assert parse(shown).to_json() == GAMES[name].to_json()


def test_a_null_field_has_its_default(service):
    nulls = dict.fromkeys(Request.model_fields)
    job = service.http.post("/v1/jobs?wait=60&seed=3", json=nulls | {"game": SMALL}).json()
    assert (job["algorithm"], job["best"]["certified"]) == ("auto", True)
    batch = service.http.post("/v1/batches?wait=60", json=nulls | {"games": [SMALL]}).json()
    assert batch["results"][0]["best"]["certified"]
    typo = service.http.post("/v1/jobs", json={"game": SMALL, "option": None}).json()
    assert typo["code"] == "unknown_field"


def test_an_entry_of_a_batch_can_be_read_alone(service):
    tree, three = (json.loads(GAMES[name].to_json()) for name in ("tree", "three"))
    body = {"games": [tree, three, {"A": [[1, 2], [3]]}, {"A": [[1, "x"]]}]}
    entries = service.http.post("/v1/batches?wait=60", json=body).json()["results"]
    assert entries[0]["information_sets"] == GAMES["tree"].information_sets
    assert (entries[1]["form"], entries[1]["players"]) == ("n-player", three["players"])
    assert [one.get("code") for one in entries] == [None, None, "ragged_matrix", "bad_number"]
    unfit = service.http.post("/v1/batches?wait=60&algorithm=lh", json={"games": [tree]}).json()
    assert unfit["results"][0]["code"] == "unsuitable_algorithm"


def test_the_client_names_the_sets_of_a_tree_in_a_batch(service):
    with Client(service.url) as client:
        entry, bad = client.solve_batch([GAMES["tree"], [[1, "x"]]]).results
    names = [one["name"] for one in GAMES["tree"].information_sets[0]]
    assert ([*entry.best.by_label()[0]], bad.code) == (names, "bad_number")


@pytest.mark.parametrize("as_lists", [False, True])
@pytest.mark.parametrize("shape", [(3, 2, 2, 2), (2, 2, 2, 3), (3, 3, 3, 3), (2, 2, 3)])
def test_three_players_given_to_game_are_sent_to_their_own_class(shape, as_lists):
    array = np.zeros(shape)
    with pytest.raises(InvalidInput, match="NPlayerGame"):
        Game(array.tolist() if as_lists else array)
