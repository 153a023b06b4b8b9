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
