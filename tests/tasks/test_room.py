"""What a job, a batch and a key may keep in the store."""

import json

import pytest

from tests.support import oracle
from tests.support.games import SMALL, coordination, covariant
from tests.support.processes import RedisServer, Server, eventually

MOST_OUTPUT, STORE_BYTES = 2_000_000, 16_000_000
LISTING = {"algorithm": "enumerate", "deadline_s": 300}


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis"), "--maxmemory", STORE_BYTES) as server:
        yield server


@pytest.fixture(scope="module")
def shared(tmp_path_factory, store):
    settings = {
        "redis_url": store.url,
        "api_keys": "greedy,modest",
        "max_output_bytes": MOST_OUTPUT,
    }
    with Server(tmp_path_factory.mktemp("room") / "log", workers=1, **settings) as server:
        server.http.headers["Authorization"] = "Bearer greedy"
        yield server


def listed_batch(server, games):
    body = {"games": [coordination(8)] * games, **LISTING}
    return server.http.post("/v1/batches?wait=100", json=body).raise_for_status().json()


def test_a_list_ends_at_the_limit_on_output_and_keeps_what_fits(shared):
    game = coordination(13)
    job = shared.solve(game, **LISTING)
    assert (job["status"], job["stop_reason"], job["complete"]) == ("done", "output_limit", False)
    assert f"{MOST_OUTPUT} bytes" in job["notes"][-1]
    assert 0 < len(json.dumps(job["equilibria"], separators=",:")) < MOST_OUTPUT * 1.01
    oracle.check_certified(game, {**job, "stop_reason": "equilibrium"})
    shared.http.delete(f"/v1/jobs/{job['id']}")
    assert shared.metrics()["stored_bytes"] == 0


def test_a_batch_ends_at_the_limit_on_output(shared):
    batch = listed_batch(shared, 60)
    assert batch["stop_reason"] == "output_limit"
    assert f"{MOST_OUTPUT} bytes" in batch["notes"][-1]
    shared.http.delete(f"/v1/batches/{batch['id']}")


def test_a_key_that_fills_its_share_is_the_only_one_refused(shared, store):
    # Each batch is within the limit on output, so only the key's share can stop one.
    batches = [listed_batch(shared, 5)]
    while batches[-1]["stop_reason"] == "exhausted" and len(batches) < 30:
        batches.append(listed_batch(shared, 5))
    assert batches[-1]["stop_reason"] == "output_limit"
    assert "no more room" in batches[-1]["notes"][-1]
    assert store.client.info("memory")["used_memory"] < STORE_BYTES

    def refusal():
        return shared.http.post("/v1/jobs?max_steps=0", json=covariant(100, 0)).json().get("code")

    assert eventually(refusal) == "store_share_used"
    modest = shared.http.post(
        "/v1/jobs?wait=100", json=SMALL, headers={"Authorization": "Bearer modest"}
    )
    oracle.check_certified(SMALL, modest.json())
    for batch in batches:
        shared.http.delete(f"/v1/batches/{batch['id']}")
    assert refusal() is None


def test_a_game_that_could_never_fit_is_not_told_to_try_again(shared):
    response = shared.http.post("/v1/jobs", json={"A": [[1] * 1200] * 1200})
    assert (response.status_code, response.json()["code"]) == (413, "too_large")
    assert "retry-after" not in response.headers
