import json

from solvers import NPlayerGame, solve
from tests.app.test_enumeration import streamed
from tests.solvers.n_player.test_listing import CURVE, VOLUNTEERS


def test_the_service_streams_and_keeps_the_same_list_as_the_library(service):
    for game in map(NPlayerGame, (VOLUNTEERS, CURVE)):
        job = service.solve(json.loads(game.to_json()), algorithm="enumerate", deadline_s=600)
        local = solve(game, "enumerate", deadline_s=600).to_dict()
        assert job["equilibria"] == streamed(service, job)
        assert len(job["equilibria"]) == len(local["equilibria"])
        for name in ("complete", "components", "notes", "stop_reason"):
            assert job[name] == local[name]
