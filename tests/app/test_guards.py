"""Keys, limits and retries, on a service set up with small limits."""

import contextlib
import gzip
import json
import resource
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import httpx
import psutil
import pytest

from app.api.origins import is_from_another_site
from tasks.connection.address import RedisAddress
from tasks.connection.clients import blocking_client
from tests.support import oracle
from tests.support.effort import cases
from tests.support.games import SMALL
from tests.support.processes import Server, eventually

KEYS = {name: {"Authorization": f"Bearer secret-{name}"} for name in ("ann", "bob", "eager")}
MEGABYTE = 10**6


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    settings = {
        "api_keys": "secret-ann, secret-bob,secret-eager",
        "rate_limit_per_minute": 200,
        "cors_origins": "https://app.example",
        "max_body_bytes": 100 * MEGABYTE,
        "max_cells": 160_000,
        "max_queued_jobs": 2,
    }
    with Server(tmp_path_factory.mktemp("guarded") / "log", workers=1, **settings) as server:
        server.http.headers.update(KEYS["ann"])
        yield server


def test_a_key_is_needed_for_everything_under_v1(guarded):
    for headers in ({}, {"Authorization": "Bearer wrong"}, {"Authorization": "Basic secret-ann"}):
        for method, path in [("POST", "jobs"), ("POST", "verify"), ("GET", "algorithms")]:
            response = httpx.request(method, f"{guarded.url}/v1/{path}", headers=headers)
            assert (response.status_code, response.headers["www-authenticate"]) == (401, "Bearer")


def test_a_key_sees_only_its_own_jobs(guarded):
    path = f"/v1/jobs/{guarded.solve(SMALL)['id']}"
    calls = [
        ("GET", ""),
        ("GET", "/trace"),
        ("GET", "/events"),
        ("POST", "/cancel"),
        ("DELETE", ""),
    ]
    for method, suffix in calls:
        assert guarded.http.request(method, path + suffix, headers=KEYS["bob"]).status_code == 404
    assert guarded.status(path) == 200


def test_each_key_has_its_own_rate_limit(guarded):
    answers = [guarded.http.get("/v1/jobs/none", headers=KEYS["eager"]) for _ in range(201)]
    assert [answer.status_code for answer in answers] == [404] * 200 + [429]
    assert 0 < int(answers[-1].headers["retry-after"]) <= 60
    assert guarded.status("/v1/algorithms") == 200


def test_an_idempotency_key_names_one_job(guarded):
    def post(game, **headers):
        headers |= {"Idempotency-Key": "order 7"}
        return guarded.http.post("/v1/jobs?wait=30", json={"game": game}, headers=headers)

    first = post(SMALL).json()
    assert post(SMALL).json() == first
    assert post(SMALL, **KEYS["bob"]).json()["id"] != first["id"]
    other = post({"A": [[1]]})
    assert other.status_code == 422
    assert "different request" in other.json()["detail"]


def test_a_full_queue_says_429(guarded):
    jobs = [guarded.submit_endless() for _ in range(2)]
    refused = guarded.http.post("/v1/jobs", json=SMALL)
    for job in jobs:
        guarded.cancel(job)
    assert (refused.status_code, refused.headers["retry-after"]) == (429, "1")
    oracle.check_certified(SMALL, guarded.solve(SMALL))


@pytest.mark.parametrize(
    ("query", "body", "status", "detail"),
    [
        ("", json.dumps({"A": [[0] * 401] * 400}), 413, "160400 cells"),
        ("", 'NFG 1 R "" { "" "" } { 100000 100000 } 0', 413, "the limit is 160000"),
        ("", '{"A": [["1e999999999"]]}', 422, "limit on exponents"),
        ("", '{"A": [[%s]]}' % ("7" * 2001), 422, "2001 digits"),
        ("", '{"A": ' + "[" * 100_000, 422, "nested"),
        ("deadline_s=1e6", '{"A": [[0]]}', 422, "deadline_s is 1e+06; the limit is 86400"),
        ("wait=601", '{"A": [[0]]}', 422, "wait is 601; the limit is 600"),
        ("parallel=65", '{"A": [[0]]}', 422, "parallel is 65; the limit is 64"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_each_limit_is_named(guarded, query, body, status, detail):
    response = guarded.http.post(f"/v1/jobs?{query}", content=body)
    assert response.status_code == status
    assert detail in response.json()["detail"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can cap another process's memory")
def test_oversized_input_is_refused_under_a_memory_cap(guarded):
    bomb = gzip.compress(b"0" * 20 * MEGABYTE) * 100
    endless = (b" " * MEGABYTE for _ in range(150))
    api = guarded.part("api")
    assert guarded.http.post("/v1/jobs", content=bomb[:99]).status_code == 422  # starts a thread
    before = api.rlimit(resource.RLIMIT_DATA)
    api.rlimit(resource.RLIMIT_DATA, (api.memory_info().data + 50 * MEGABYTE, before[1]))
    try:
        for body, detail in ((bomb, "unpacks to more"), (endless, "the body is over")):
            response = guarded.http.post("/v1/jobs", content=body)
            assert response.status_code == 413
            assert detail in response.json()["detail"]
    finally:
        api.rlimit(resource.RLIMIT_DATA, before)
    assert guarded.part("api") == api


def child_running(parent, word):
    for child in parent.children():
        with contextlib.suppress(psutil.Error):
            if word in child.cmdline():
                return child


def test_other_requests_are_served_while_a_large_body_is_read(service):
    body = json.dumps(SMALL) + " " * 17 * 2**20
    with ThreadPoolExecutor(1) as poster:
        answer = poster.submit(service.http.post, "/v1/jobs?wait=100", content=body)
        reader = eventually(lambda: child_running(service.part("api"), "read-body"), every=0.002)
        reader.suspend()
        try:
            oracle.check_certified(SMALL, service.solve(SMALL))
            assert not answer.done()
        finally:
            reader.resume()
    oracle.check_certified(SMALL, answer.result().json())


def test_only_the_listed_origins_are_allowed(guarded):
    def allowed(origin):
        headers = {"Origin": origin, "Access-Control-Request-Method": "POST"}
        return guarded.http.options("/v1/jobs", headers=headers).headers

    assert allowed("https://app.example")["access-control-allow-origin"] == "https://app.example"
    assert "access-control-allow-origin" not in allowed("https://other.example")


def test_logs_carry_the_job_id_and_no_payoff_or_key(guarded):
    job = guarded.solve({"A": [[987654321, 0]], "row_labels": ["private\nlabel"]})
    guarded.http.post("/v1/jobs", json={"A": [["987654321x"]]})
    assert any(record.get("job_id") == job["id"] for record in guarded.records())
    assert not any(word in guarded.output() for word in ("987654321", "secret-", "private"))


@pytest.fixture
def disposable(tmp_path):
    """Generated requests leave jobs running, so they get a service of their own."""
    with Server(tmp_path / "log", workers=1, max_deadline_s=60) as server:
        yield server


def test_the_openapi_document_holds_under_schemathesis(disposable, tmp_path):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,"
    command = [
        *(sys.executable, "-m", "schemathesis.cli", "run", f"{disposable.url}/openapi.json"),
        *("--checks", checks + "response_headers_conformance,response_schema_conformance"),
        *("--max-examples", str(cases(4, 15)), "--seed", "1"),
        *("--phases", "examples,fuzzing,stateful"),
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout[-6000:] + done.stderr


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "anynash.internal"}, 200),
        ({"Host": "localhost:1", "Origin": "http://localhost:1"}, 200),
        ({"Host": "[::1]:1", "Origin": "http://[::1]:1"}, 200),
        ({"Host": "games.example", "Origin": "https://games.example"}, 200),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Host": "localhost:1", "Origin": "http://localhost:2"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Host": "rebound.example:1", "Origin": "http://rebound.example:1"}, 403),
    ],
    ids=str,
)
def test_without_keys_other_sites_cannot_post(service, headers, status):
    for path in ("/v1/jobs?wait=100", "/v1/games/read"):
        assert service.http.post(path, json=SMALL, headers=headers).status_code == status


def test_a_listed_origin_may_post_without_keys():
    origin = {"origin": "https://app.example", "host": "localhost"}
    assert [is_from_another_site(origin, listed) for listed in ([], [origin["origin"]])] == [
        True,
        False,
    ]


def test_the_embedded_store_has_a_cap(service):
    address = RedisAddress.parse(f"unix://{service.log.parent}/.anynash/valkey.sock")
    assert 0 < blocking_client(address).info("memory")["maxmemory"] < psutil.virtual_memory().total


def test_client_generators_can_use_the_openapi_document(service):
    document = service.http.get("/openapi.json").json()
    request = document["components"]["schemas"]["JobRequest"]
    assert request["required"] == ["game"]
    assert not any("default" in field for field in request["properties"].values())
    assert all("schema" in one for one in document["paths"]["/v1/jobs"]["post"]["parameters"])
    nfg = service.http.get(f"/v1/jobs/{service.submit(SMALL)['id']}/game.nfg")
    assert nfg.text.startswith("NFG")
