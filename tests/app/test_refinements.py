"""Undominated and sequential equilibria, through the service and in its views."""

import json

import pytest
from anynash_client import Client

from tests.support.processes import anynash as command
from tests.support.refinements import (
    NEEDS_A_PATH,
    STAY_OUT,
    THREAT,
    check_sequential,
    is_undominated,
    ultimatum,
)

NEVER = {"refine": "never"}


@pytest.mark.parametrize("parallel", [1, 2])
def test_a_job_reports_its_first_proof_and_ends_refined(service, parallel):
    job = service.solve(NEEDS_A_PATH, parallel=parallel)
    assert (job["stop_reason"], job["undominated"]) == ("equilibrium", True)
    assert is_undominated(NEEDS_A_PATH, job["best"])
    assert [*service.events(job)][-1][2] == job


def test_refining_can_be_turned_off(service):
    job = service.solve(NEEDS_A_PATH, options=NEVER)
    assert job["best"]["certified"] and not job["undominated"]
    assert not is_undominated(NEEDS_A_PATH, job["best"])


def test_a_batch_is_refined(service):
    body = {"games": [NEEDS_A_PATH, THREAT]}
    matrix, tree = service.http.post("/v1/batches?wait=100", json=body).json()["results"]
    assert matrix["undominated"] and is_undominated(NEEDS_A_PATH, matrix["best"])
    assert tree["sequential"]
    check_sequential(THREAT, tree["best"])


def test_the_client_has_beliefs_and_verifies_trembles(service):
    with Client(service.url) as client:
        job = client.solve(THREAT)
        assert job.sequential and job.best.beliefs == [[[1]], [[0, 1]]]
        assert job.best.values == [[[0, 1, 2]], [[0, 1]]]
        assert "believes 0%, 100%" in job._repr_html_()
        assert client.verify(THREAT, **job.best.exact.to_dict()).sequential
        threat = client.verify(THREAT, strategies=STAY_OUT)
        assert not threat.sequential and "'fight', which is worse" in threat.notes[0]


def test_subgame_perfect_equilibria_are_listed(service):
    options = {"subgame_perfect": True, "pure_only": True}
    job = service.solve(ultimatum(16), algorithm="enumerate", options=options)
    assert (job["covers"], job["complete"]) == ("pure subgame perfect", True)
    assert sorted(one["payoffs"] for one in job["equilibria"]) == [[15, 1], [16, 0]]


def test_the_terminal_says_what_is_claimed():
    printed = command("solve", given=json.dumps(THREAT)).stdout
    assert "sequential" in printed and "earns 0 by fight, 1 by share" in printed
    assert "and undominated" in command("solve", given=json.dumps(NEEDS_A_PATH)).stdout
    plain = command("solve", "--option", "refine=never", given=json.dumps(NEEDS_A_PATH)).stdout
    assert "not known to be undominated" in plain and "and undominated" not in plain
