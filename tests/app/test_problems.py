import pytest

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
        ("jobs", 'NFG 1 R "" { "a" "b" "c" } { 1 1 1 } 0 0 0', "3 players"),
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


@pytest.mark.parametrize(
    ("method", "path", "status"),
    [("GET", "/v1/jobs/none", 404), ("GET", "/nowhere", 404), ("PUT", "/v1/jobs", 405)],
)
def test_unknown_addresses_get_problem_documents_too(service, method, path, status):
    response = service.http.request(method, path)
    assert (response.status_code, response.json()["status"]) == (status, status)
