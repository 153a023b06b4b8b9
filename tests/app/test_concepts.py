"""Each kind of answer is the same from the library, the service, the client and the terminal."""

import json

import pandas as pd
import pytest
from anynash_client import Client

from solvers import Game, analyse, solve
from tests.support.games import ROOT
from tests.support.processes import anynash

CHICKEN = {"A": [[6, 2], [7, 0]], "B": [[6, 7], [2, 0]]}
CLONED = {"A": [[0, -1, 1, 1], [1, 0, -1, -1], [-1, 1, 0, 0], [-1, 1, 0, 0]]}
COUNTED = {"A": [[0.5, 0.75], [0.25, 0.5]], "counts": [[0, 8], [8, 0]]}


@pytest.mark.parametrize(
    ("algorithm", "game", "field", "shown"),
    [
        ("correlated", CHICKEN, "correlated", "row 1 with column 2  1/4"),
        ("stackelberg", CHICKEN, "stackelberg", "responds with column 1"),
        ("max-entropy", CLONED, "ratings", "Ratings"),
        ("ratings", CLONED, "ratings", "an estimate, not proved"),
        ("ratings", COUNTED, "ratings", "worth playing"),
    ],
)
def test_everywhere(service, algorithm, game, field, shown):
    result = solve(Game(**game), algorithm)
    job = service.solve(game, algorithm=algorithm)
    assert (job[field], job["best"]) == (result.to_dict()[field], result.to_dict()["best"])
    with Client(service.url) as client:
        answer = getattr(client.solve(**game, algorithm=algorithm), field)
        assert vars(answer) == vars(getattr(result, field))
        entry = client.solve_batch([game], algorithm=algorithm).results[0]
        assert entry.findings[field] == job[field]
    assert shown in anynash("solve", "-", "--algorithm", algorithm, given=json.dumps(game)).stdout


@pytest.mark.parametrize("algorithm", ["correlated", "stackelberg", "ratings"])
def test_a_job_that_never_started_has_no_nash_profile(service, algorithm):
    job = service.solve(CLONED, algorithm=algorithm, deadline_s=1e-6)
    assert (job["stop_reason"], job["best"], job.get(algorithm)) == ("deadline", None, None)


@pytest.mark.parametrize("algorithm", ["symmetric", "max-entropy", "ratings"])
def test_a_game_that_does_not_fit_is_refused_at_once(service, algorithm):
    body = {"game": {"A": [[1, 2]], "B": [[1, 2]]}, "algorithm": algorithm}
    response = service.http.post("/v1/jobs", json=body)
    assert (response.status_code, f"{algorithm} needs" in response.text) == (422, True)


def test_a_log_is_rated_wherever_it_is_given(service):
    path = ROOT / "examples/matches.csv"
    frame, game = pd.read_csv(path), Game.read(path)
    wanted = solve(game, "ratings").to_dict()["ratings"]
    for body in (path.read_bytes(), frame.to_json(orient="records", lines=True)):
        job = service.http.post("/v1/jobs?algorithm=ratings&wait=60", content=body).json()
        assert (job["ratings"], job["best"]) == (wanted, None)
        assert "estimates" in job["notes"][-1]
    assert service.http.get(f"/v1/jobs/{job['id']}/game").json()["counts"] == game.counts.tolist()
    with Client(service.url) as client:
        for given in (frame, game):
            assert vars(client.solve(given, algorithm="ratings").ratings) == wanted
        assert any("`ratings`" in note for note in client.solve(game).notes)
    assert "the row's win rate, with the number of matches" in anynash("show", str(path)).stdout


def test_analysis(service):
    game = {"A": [[3, 0], [0, 3], [1, 1]]}
    expected = analyse(Game(**game), deadline_s=60).to_dict()
    with Client(service.url) as client:
        assert client.analyse(**game, deadline_s=60).items() >= expected.items()
    shown = anynash("show", "-", given=json.dumps(game)).stdout
    assert "row 3 is dominated by 1/2 row 1 + 1/2 row 2" in shown
