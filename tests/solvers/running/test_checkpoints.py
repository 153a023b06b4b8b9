"""The bytes in checkpoints_N.json were written by version N. Later versions go on reading them."""

import base64
import json
from pathlib import Path

import msgspec
import pytest

from solvers import solve
from solvers.running.driver import Run
from solvers.running.request import Request
from tests.support.games import build, covariant, low_rank, with_dominated_tail

STORED = [
    one | {"version": version}
    for version in (1, 2)
    for one in json.loads((Path(__file__).parent / f"checkpoints_{version}.json").read_text())
]
GAMES = {
    "hard": covariant(90, seed=5),
    "small": covariant(20, seed=5),
    "padded": with_dominated_tail(covariant(110, seed=15), 40),
    "low rank": low_rank(24),
}


@pytest.mark.parametrize(
    "stored", STORED, ids=lambda s: f"{s['algorithm']} on {s['game']}, {s['version']}"
)
def test_a_search_stored_by_an_earlier_version_goes_on_from_where_it_was(stored):
    game, fields = build(GAMES[stored["game"]]), {k: stored[k] for k in ("algorithm", "arithmetic")}
    checkpoint = base64.b64decode(stored["checkpoint"])
    idle = Run(game, Request(**fields, max_steps=1), checkpoint=checkpoint)
    idle.work()
    assert idle.steps == stored["steps"]
    if "pns" not in stored["algorithm"]:  # these would never end on such a game
        run = Run(game, Request(**fields), checkpoint=checkpoint)
        run.work()
        assert run.stop_reason == "equilibrium"
        assert stored["algorithm"] in ("auto", "split") or run.steps == solve(game, **fields).steps


def test_a_checkpoint_of_a_later_version_starts_its_search_again():
    run = Run(build(GAMES["small"]), Request(), checkpoint=msgspec.msgpack.encode((99, 1.5, [])))
    run.work()
    assert run.best.certified
    assert run.solver_s > 1.5
