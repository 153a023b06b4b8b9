import base64
import pickle
from pathlib import Path

from solvers import Game, InvalidInput, solve

GAME = Game([[1, 1], [0, "1/3"]], [[2, 2], [0, 0.1]], row_labels=["u", "d"])


def test_what_the_first_release_pickled_still_loads():
    pickled = base64.b64decode((Path(__file__).parent / "first_release.pickle.b64").read_text())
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
