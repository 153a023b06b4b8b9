import base64
import json
import pickle
import zlib
from dataclasses import asdict
from pathlib import Path

import pytest

from solvers import Game, InvalidInput, Progress, Results, generators, solve

GAME = Game([[1, 1], [0, "1/3"]], [[2, 2], [0, 0.1]], row_labels=["u", "d"])
PICKLES = Path(__file__).parent / "pickles"


def test_what_the_first_release_pickled_still_loads():
    pickled = base64.b64decode((PICKLES / "519ca1e.b64").read_text())
    game, result, progress, error = pickle.loads(pickled)
    assert game.to_json() == GAME.to_json()
    again = solve(game, "enumerate")
    assert (result.components, result.complete) == (again.components, True)
    assert {e.exact for e in result.equilibria} == {e.exact for e in again.equilibria}
    assert progress.best.certified
    assert isinstance(error, InvalidInput)


def test_a_game_and_its_result_survive_pickling():
    game, result = pickle.loads(pickle.dumps((GAME, solve(GAME))))
    assert solve(game).best == result.best


def as_json(value):
    if isinstance(value, Results):
        return [*map(as_json, value)]
    if isinstance(value, Progress):
        return as_json(value.best)
    if hasattr(value, "to_dict"):
        return json.loads(json.dumps(value.to_dict()))
    return value.to_json() if hasattr(value, "to_json") else str(value)


def holds_all_of(now, then):
    """A later release may say more."""
    if isinstance(then, dict):
        return all(holds_all_of(now[name], value) for name, value in then.items())
    if isinstance(then, list):
        return all(holds_all_of(*pair) for pair in zip(now, then, strict=True))
    return now == then


@pytest.mark.parametrize("release", ["175899c", "b74a1d4", "b74a1d4_client"])
def test_what_later_releases_pickled_says_what_it_said_then(release):
    stored = json.loads((PICKLES / f"{release}.json").read_text())
    for name, value in pickle.loads(zlib.decompress(base64.b64decode(stored["pickle"]))).items():
        for copy in value, pickle.loads(pickle.dumps(value)):
            assert holds_all_of(as_json(copy), stored["json"][name]), name
            assert repr(copy)
            for shown in filter(None, [copy, getattr(copy, "best", None)]):
                assert not hasattr(shown, "_repr_html_") or shown._repr_html_()
    assert name


def test_labels_survive_in_a_pickled_result():
    stored = json.loads((PICKLES / "b74a1d4.json").read_text())
    loaded = pickle.loads(zlib.decompress(base64.b64decode(stored["pickle"])))
    assert [*loaded["enumerate"].best.by_label()[0]] == ["u", "d"]
    sets = loaded["tree"].information_sets[0]
    assert [*loaded["tree result"].best.by_label()[0]] == [one["name"] for one in sets]
    assert [*loaded["three result"].best.by_label()[2]] == [0, 1]


def test_only_a_matrix_game_s_profile_has_x():
    pair, tree = solve(GAME).best, solve(generators.kuhn_poker()).best
    assert type(pair) is type(tree)
    assert [hasattr(one, "x") for one in (pair, pair.exact, tree, tree.exact)] == [1, 1, 0, 0]
    assert asdict(pair).keys() - asdict(tree).keys() == {"x", "y"}
