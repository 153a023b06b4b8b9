"""`undominated` and `prior` for many players, through the service, the client and the command."""

import json

import pytest
from anynash_client import Client

from tests.support.institutions import UNANIMOUS
from tests.support.processes import anynash as command

YES, NO = [[0, 1]] * 3, [[1, 0]] * 3


@pytest.mark.parametrize("algorithm", ["auto", "symmetric"])
def test_a_job_ends_refined(service, algorithm):
    job = service.solve(UNANIMOUS, algorithm=algorithm)
    assert (job["stop_reason"], job["best"]["strategies"]) == ("equilibrium", YES)
    assert job["undominated"] and job["best"]["undominated"]


def test_the_client_has_the_claim_and_sends_a_prior(service):
    with Client(service.url) as client:
        first = client.solve(UNANIMOUS, options={"refine": "never"})
        assert (first.undominated, first.best.undominated) == (False, False)
        again = client.solve(UNANIMOUS, options={"prior": first.best, "refine": "never"})
        assert (again.best.strategies, again.best.found_by) == (NO, "prior")
        assert "proved undominated" in client.solve(UNANIMOUS)._repr_html_()
        claims = [client.verify(UNANIMOUS, strategies=one).undominated for one in (YES, NO)]
        assert claims == [True, False]


def test_a_batch_and_a_list_have_the_claim(service):
    batch = service.http.post("/v1/batches?wait=100", json={"games": [UNANIMOUS]}).json()
    assert batch["results"][0]["undominated"]
    listed = service.solve(UNANIMOUS, algorithm="enumerate", options={"pure_only": True})
    assert len(listed["equilibria"]) == 5
    assert all(one["undominated"] == (one["strategies"] == YES) for one in listed["equilibria"])


def test_a_bad_prior_is_pointed_at(service):
    body = {"game": UNANIMOUS, "options": {"prior": [[1], {"maybe": 1}, [1]]}}
    reply = service.http.post("/v1/jobs", json=body)
    assert (reply.status_code, reply.json()["pointer"]) == (422, "/options/prior/1")


def test_the_terminal_says_what_is_claimed():
    given, prior = json.dumps(UNANIMOUS), f"prior={json.dumps([{'no': 1}] * 3)}"
    assert "and undominated" in command("solve", given=given).stdout
    plain = command("solve", "--option", prior, "--option", "refine=never", given=given).stdout
    assert "not known to be undominated" in plain and "yes" not in plain
