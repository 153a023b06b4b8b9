import re

import pytest
from anynash_client import Client, RequestRefused

from app.api.codes import CODES
from solvers import Game, InvalidInput
from tests.support.games import ROOT

GAME = '{"game": {"A": [[1, 2], [3, 4]]}, %s}'


@pytest.mark.parametrize(
    ("path", "body", "detail"),
    [
        ("jobs", '{"game": {"A": [[1, 2], [3]]}}', "A row 2 has 1 entry; row 1 has 2"),
        ("jobs", '{"game": {"A": []}}', "A is empty"),
        ("jobs", '{"game": {"A": [[1]], "B": [[1, 2]]}}', "A is 1×1 but B is 1×2"),
        ("jobs", '{"game": {"A": [[1, NaN]]}}', "A row 1 column 2 is NaN"),
        ("jobs", '{"game": {"A": [[-Infinity]]}}', "A row 1 column 1 is infinity"),
        ("jobs", '{"game": {"A": [[true]]}}', "A row 1 column 1 is the boolean true"),
        ("jobs", '{"game": {"A": [[0], ["1/0"]]}}', "A row 2 column 1 is '1/0'"),
        ("jobs", '{"game": {"A": [[1]], "B": [[1]], "C": [[1]]}}', "only two players"),
        ("jobs", '{"game": {"A": [[1]], "row_labels": ["a", "b"]}}', "row_labels has 2"),
        ("jobs", '{"game": 3}', "must be a JSON object"),
        ("jobs", '{"algorithm": "lh"}', "game is missing"),
        ("jobs", 'NFG 1 R "" { "a" } { 1 } 0', "1 player"),
        ("jobs", "", "empty"),
        ("jobs", GAME % '"algorithm": "magic"', "'magic' is unknown"),
        ("jobs", GAME % '"options": {"speed": 11}', "unknown option 'options.speed'"),
        ("jobs", GAME % '"deadline": 5', "unknown field 'deadline'"),
        ("jobs", GAME % '"deadline_s": "soon"', "deadline_s is 'soon'"),
        ("jobs", GAME % '"deadline_s": NaN', "deadline_s is 'NaN'"),
        ("jobs", GAME % f'"deadline_s": {10**400}', "deadline_s is 1000"),
        ("jobs", GAME % '"max_steps": -1', "max_steps is -1"),
        ("jobs?seed=1", GAME % '"seed": 2', "both the query string and the body"),
        ("jobs?colour=red", GAME % '"seed": 2', "unknown field 'colour'"),
        ("jobs?wait=nan", GAME % '"seed": 2', "wait is 'nan'"),
        ("verify", GAME % '"x": [1, 0]', "y is missing"),
        ("verify", GAME % '"x": [1, 0], "y": [1]', "y has 1 entry"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_input_gets_a_problem_document(service, path, body, detail):
    response = service.http.post(f"/v1/{path}", content=body)
    assert response.headers["content-type"] == "application/problem+json"
    assert response.status_code == response.json()["status"] == 422
    assert detail in response.json()["detail"]
    assert CODES[response.json()["code"]].status == 422


@pytest.mark.parametrize(
    ("path", "body", "code", "pointer"),
    [
        ("jobs", '{"game": {"A": [[1, 2], [3]]}}', "ragged_matrix", "/game/A/1"),
        ("jobs", '{"A": [[1]], "B": [["x"]]}', "bad_number", "/B/0/0"),
        ("jobs", '{"A": [[1]], "B": [[1, 2]]}', "shape_mismatch", "/B"),
        ("jobs", '{"game": [[1, 2], [3, null]]}', "bad_number", "/game/1/1"),
        ("jobs", '{"game": {"A": {"data": [[1, "x"]]}}}', "bad_number", "/game/A/data/0/1"),
        ("jobs", '{"game": {"A": [[[1, "x"]]]}}', "bad_number", "/game/A"),
        ("jobs", '{"game": {"A": [[1]], "a/b": 1}}', "unknown_field", "/game/a~1b"),
        ("jobs", '{"game": {"A": [[1]], "row_labels": []}}', "bad_labels", "/game/row_labels"),
        ("jobs", '{"game": {"A": [[1]]', "malformed_json", None),
        ("jobs", GAME % '"options": {"speed": 11}', "unknown_field", "/options/speed"),
        (
            "jobs",
            GAME % '"algorithm": "lh", "options": {"label": 9}',
            "bad_value",
            "/options/label",
        ),
        ("jobs", GAME % '"algorithm": "symmetric"', "unsuitable_algorithm", "/algorithm"),
        ("jobs", GAME % '"deadline_s": 1e9', "over_limit", "/deadline_s"),
        ("jobs?algorithm=magic", GAME % '"seed": 1', "unknown_algorithm", None),
        ("verify", GAME % '"x": [1, 0], "y": [1]', "bad_strategy", "/y"),
        ("jobs", '{"payoffs": [[[[1]]], [[[2]]], [[[3, 4]]]]}', "ragged_matrix", "/payoffs/2/0/0"),
    ],
    ids=str,
)
def test_an_error_has_a_code_and_points_to_its_field(service, path, body, code, pointer):
    problem = service.http.post(f"/v1/{path}", content=body).json()
    assert (problem["code"], problem.get("pointer")) == (code, pointer)


def test_codes_reach_the_library_and_the_client_and_survive_a_reader_process(service):
    with pytest.raises(InvalidInput) as local:
        Game([[1, 2], [3]])
    assert (local.value.code, local.value.pointer) == ("ragged_matrix", "/A/1")
    with Client(service.url) as client, pytest.raises(RequestRefused) as remote:
        client.solve_many([([[1, 2], [3]], None)])
    assert (remote.value.code, remote.value.pointer) == ("ragged_matrix", "/game/A/1")
    heavy = service.http.post("/v1/jobs", content='{"A": [[1, 2], [3]]}' + " " * 2**24).json()
    assert (heavy["code"], heavy["pointer"]) == ("ragged_matrix", "/A/1")


def test_a_matrix_game_s_verdict_says_nothing_of_subgames(service):
    body = {"game": {"A": [[1]]}, "x": [1], "y": [1]}
    verdict = service.http.post("/v1/verify", json=body).json()
    assert (verdict["certified"], "subgame_perfect" in verdict) == (True, False)


def test_every_code_in_the_source_is_in_the_document():
    paths = [*(ROOT / "solvers").rglob("*.py"), *(ROOT / "app/api").glob("*.py")]
    pattern = r'(?:code ?= ?|Refusal\(\s*)"(\w+)"'
    used = {code for path in paths for code in re.findall(pattern, path.read_text())}
    assert "ragged_matrix" in used <= CODES.keys()


@pytest.mark.parametrize(
    ("method", "path", "status"),
    [("GET", "/v1/jobs/none", 404), ("GET", "/nowhere", 404), ("PUT", "/v1/jobs", 405)],
)
def test_unknown_addresses_get_problem_documents_too(service, method, path, status):
    response = service.http.request(method, path)
    assert (response.status_code, response.json()["status"]) == (status, status)
