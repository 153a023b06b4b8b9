import gzip

import pytest

from solvers.formats import read_game
from tests.support import oracle
from tests.support.games import SMALL


def test_two_files_and_their_fields_come_as_a_form(service):
    files = {"B": ("two.csv", gzip.compress(b"1,3\n2,0")), "A": ("one.csv", b"4,0\n1,2")}
    response = service.http.post("/v1/jobs?wait=30", files=files, data={"algorithm": "lemke"})
    oracle.check_certified(SMALL, response.json())
    assert response.json()["algorithm"] == "lemke"


def test_an_ambiguous_file_is_settled_in_the_query(service):
    table = "1,5;0,5\n0,5;2,5"
    assert "decimal=comma" in service.http.post("/v1/jobs", content=table).json()["detail"]
    job = service.http.post("/v1/jobs?wait=30&decimal=comma", content=table).json()
    oracle.check_certified({"A": [[1.5, 0.5], [0.5, 2.5]]}, job)
    assert job["assumed_zero_sum"]


@pytest.mark.parametrize(
    "body", [b"", b"--x\r\nnonsense", b'--x\r\nContent-Disposition: form-data; name="A"\r\n\r\n1']
)
def test_a_broken_form_is_refused(service, body):
    headers = {"content-type": "multipart/form-data; boundary=x"}
    assert service.http.post("/v1/jobs", content=body, headers=headers).status_code == 422


def test_a_posted_game_comes_back_exactly(service):
    game = {
        "A": [["1/3", 0.1]],
        "B": [[str(10**30 + 1), 2]],
        "row_labels": ['a "b"'],
        "column_labels": ["c", "d"],
    }
    path = f"/v1/jobs/{service.submit(game)['id']}/game"
    assert service.http.get(path).json() == game
    assert (
        read_game(service.http.get(path + "?format=nfg").content).to_json()
        == service.http.get(path).text
    )


@pytest.mark.parametrize("padding", [0, 17 * 2**20], ids=["small", "read by a process"])
def test_each_choice_of_a_refusal_reads_when_sent(service, padding):
    table = "3,1 0,5\n2,4 1,1"
    form = b'--x\r\nContent-Disposition: form-data; name="file"\r\n\r\n%s\r\n--x--' % table.encode()
    headers = {"content-type": "multipart/form-data; boundary=x"}
    refusal = service.http.post(
        "/v1/jobs?minimize=true", content=form + b" " * padding, headers=headers
    )
    assert refusal.status_code == 422
    choices = refusal.json()["choices"]
    assert [choice["options"]["minimize"] for choice in choices] == [True, True]
    for choice in choices if not padding else ():
        game = service.http.post("/v1/games/read", params=choice["options"], content=table).json()
        assert game["A"] in ([[3, 0], [2, 1]], [[3.1, 0.5], [2.4, 1.1]])
        assert (game["shape"], game["minimize"]) == ([2, 2], True)
        job = service.http.post("/v1/jobs?wait=30", params=choice["options"], content=table).json()
        assert job["notes"] == game["notes"] != []


def test_a_job_of_costs_is_answered_in_costs(service):
    game = {"A": [[1, 9], [0, 5]], "symmetric": True, "minimize": True}
    job = service.solve(game)
    assert (job["best"]["payoffs"], job["assumed_zero_sum"]) == ([5, 5], False)
    stored = service.http.get(f"/v1/jobs/{job['id']}/game").json()
    assert stored == {"A": game["A"], "B": [[1, 0], [9, 5]], "minimize": True}
