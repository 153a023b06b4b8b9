"""Real processes, killed at bad moments."""

import asyncio
import itertools
import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from solvers.running.request import Request
from tasks.connection.address import RedisAddress
from tasks.store.api_side import JobStore
from tasks.store.records import NewJob, StoreLimits
from tests.support import oracle
from tests.support.games import SMALL, build, covariant
from tests.support.processes import RedisServer, Server, Worker, anynash, eventually, free_port


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("faults") / "log", workers=1) as server:
        yield server


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis")) as server:
        yield server


@pytest.fixture(scope="module")
def api(tmp_path_factory, store):
    log = tmp_path_factory.mktemp("api") / "log"
    with Server(log, "api", "--redis-url", store.url, max_crashes=2) as server:
        yield server


def assert_resumes(server, before):
    """The job is soon taking steps again, and has lost nothing of its best."""
    eventually(lambda: server.status(f"/v1/jobs/{before['id']}") == 200)
    stalled = server.job(before)["steps"]
    eventually(lambda: server.job(before)["steps"] > stalled + 10_000)
    after = server.cancel(before)
    assert after["best"]["epsilon"] <= before["best"]["epsilon"]
    *progress, last = server.events(after)
    assert [number for number, _, _ in [*progress, last]] == list(range(1, last[0] + 1))
    assert all(a[2]["epsilon"] > b[2]["epsilon"] for a, b in itertools.pairwise(progress))


@pytest.mark.parametrize("victim", ["pool process", "worker", "api", "store"])
def test_a_job_survives_kill_9(served, victim):
    before = served.with_best(served.submit_endless())
    process = served.pool()[0] if victim == "pool process" else served.part(victim)
    process.kill()
    eventually(lambda: not process.is_running())
    assert_resumes(served, before)
    oracle.check_certified(SMALL, served.solve(SMALL))


def test_a_restart_keeps_finished_jobs_and_resumes_the_rest(served):
    finished, running = served.solve(SMALL), served.with_best(served.submit_endless())
    crashes = served.metrics()["worker_crashes_total"]
    assert served.stop(signal.SIGTERM) == 0
    served.start()
    assert served.job(finished) == finished
    assert_resumes(served, running)
    assert served.metrics()["worker_crashes_total"] == crashes  # it was handed back, not dropped


def test_a_second_serve_on_one_directory_is_refused(served):
    with pytest.raises(AssertionError, match="another anynash is using the data directory"):
        Server(served.log.with_name("second log"))
    assert served.status("/readyz") == 200


def test_with_no_worker_a_job_ends_at_its_deadline(api):
    assert eventually(lambda: api.status("/readyz") == 503)
    job = api.solve(SMALL, deadline_s=0.2)
    assert (job["status"], job["stop_reason"]) == ("done", "deadline")
    oracle.check_profile(SMALL, job["best"])
    assert "No worker took this job" in job["notes"][0]
    assert api.metrics()["jobs_unseen_total"] == 1


def test_a_caller_who_hangs_up_frees_its_connection_to_redis(api, store):
    def is_waiting():
        return any(c["cmd"] == "xread" and "b" in c["flags"] for c in store.client.client_list())

    job = api.submit(SMALL, deadline_s=600)
    with socket.create_connection(("127.0.0.1", api.http.base_url.port)) as caller:
        caller.sendall(f"GET /v1/jobs/{job['id']}?wait=600 HTTP/1.1\r\nHost: x\r\n\r\n".encode())
        eventually(is_waiting)
    eventually(lambda: not is_waiting())
    assert api.cancel(job)["status"] == "cancelled"


def test_connections_that_waits_needed_are_given_back(api, store):
    job = api.submit(SMALL, deadline_s=600)
    with ThreadPoolExecutor(40) as pool:
        for _ in range(40):
            pool.submit(api.job, job, wait=100)
        eventually(lambda: store.client.info("clients")["blocked_clients"] >= 40)
        api.cancel(job)
    eventually(lambda: store.client.info("clients")["connected_clients"] < 15)


def test_a_wait_may_outlast_the_socket_timeout(store, tmp_path):
    with Server(tmp_path / "log", "api", "--redis-url", f"{store.url}?socket_timeout=0.9") as api:
        assert api.submit(SMALL, wait=5, deadline_s=2.2)["stop_reason"] == "deadline"


def test_a_cluster_is_never_ready(tmp_path):
    flags = "--cluster-enabled", "yes", "--cluster-port", free_port()
    with RedisServer(tmp_path / "node", *flags) as node:
        node.client.execute_command("CLUSTER", "ADDSLOTSRANGE", 0, 16383)
        refused = anynash("serve", "--port", 0, "--redis-url", node.url)
        assert "Redis Cluster" in refused.stderr
        with Server(tmp_path / "log", "api", "--redis-url", node.url) as api:
            eventually(lambda: "Redis Cluster" in api.http.get("/readyz").text)
            assert [api.http.head(path).status_code for path in ("/healthz", "/readyz")] == [
                200,
                503,
            ]


def test_a_large_game_travels_in_pieces_that_each_get_the_timeout(api, store, hard):
    store.client.config_set("proto-max-bulk-len", "4mb", "client-query-buffer-limit", "1mb")
    job = api.cancel(api.submit(hard))
    store.client.config_set("proto-max-bulk-len", "512mb", "client-query-buffer-limit", "1gb")
    assert api.http.get(f"/v1/jobs/{job['id']}/game").json() == hard


def test_a_job_stored_but_never_announced_still_runs(served):
    async def store_only():
        store = JobStore(
            RedisAddress.parse(f"unix://{served.log.parent}/.anynash/valkey.sock"),
            60,
            StoreLimits(10),
        )
        submission = await store.submit(NewJob.of(build(SMALL), Request()), "", None)
        await store.close()
        return {"id": submission.job_id}

    oracle.check_certified(SMALL, served.job(asyncio.run(store_only()), wait=100))


def test_a_job_that_keeps_killing_its_worker_fails_with_the_reason(api, store, tmp_path):
    with Worker(tmp_path / "log", store.url, max_crashes=2) as worker:
        job, steps = api.submit_endless(), 0
        for _ in range(2):
            eventually(lambda steps=steps: api.job(job)["steps"] > steps + 10_000)
            victim = worker.pool()[0]
            victim.kill()
            eventually(lambda victim=victim: not victim.is_running())
            steps = api.job(job)["steps"]
        failed = api.job(job, wait=100)
        assert (failed["status"], failed["stop_reason"]) == ("failed", "error")
        assert "died 2 times" in failed["error"]
        assert failed["best"]
        oracle.check_certified(SMALL, api.solve(SMALL))


def test_a_full_redis_refuses_new_jobs_and_runs_old_ones(api, store, tmp_path):
    once = {"json": SMALL, "headers": {"Idempotency-Key": "once"}, "params": {"deadline_s": 300}}
    earlier = api.http.post("/v1/jobs", **once).json()
    eventually(lambda: store.client.delete("anynash:bell"))
    store.client.config_set("maxmemory", 1)
    try:
        for response in (api.http.post("/v1/jobs", json=SMALL), api.http.get("/readyz")):
            assert (response.status_code, response.headers["retry-after"]) == (503, "1")
            assert "full" in response.json()["detail"]
        assert api.http.post("/v1/jobs", **once).json()["id"] == earlier["id"]
        with Server(tmp_path / "log", redis_url=store.url, workers=1) as served:  # no message comes
            served.part("worker").kill()  # it is supervised, though never ready
            oracle.check_certified(SMALL, api.job(earlier, wait=100))
    finally:
        store.client.config_set("maxmemory", 0)


def test_an_absent_redis_means_503_until_it_is_back(api, store):
    accepted = api.submit(SMALL)
    store.stop(signal.SIGKILL)
    for response in (api.http.post("/v1/jobs", json=SMALL), api.http.get("/readyz")):
        assert (response.status_code, response.headers["retry-after"]) == (503, "1")
    assert api.status("/healthz") == 200
    stream = api.http.get(
        f"/v1/jobs/{accepted['id']}/events", headers={"Accept": "text/event-stream"}
    )
    assert (stream.status_code, stream.text) == (200, "retry: 1000\n\n")  # a browser comes again
    store.start()
    assert api.cancel(accepted)["status"] == "cancelled"


def test_an_enumeration_resumes_without_losing_or_repeating_any(served):
    job = served.submit(covariant(80, seed=18, r=0), algorithm="enumerate", deadline_s=100)
    before = eventually(lambda: (now := served.job(job))["equilibria"][20:] and now["equilibria"])
    worker = served.part("worker")
    worker.terminate()
    eventually(lambda: not worker.is_running())
    stalled = len(served.job(job)["equilibria"])
    eventually(lambda: len(served.job(job)["equilibria"]) > stalled + 20)
    after = served.cancel(job)
    assert after["equilibria"][: len(before)] == before
    assert len(set(oracle.listed(after))) == len(after["equilibria"])
