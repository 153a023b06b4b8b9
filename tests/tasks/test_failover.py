"""Failovers that leave the old connections open, or bring in a server that is behind."""

import contextlib
import json
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
from anynash_client import Client

from tests.support import oracle
from tests.support.games import SMALL, coordination
from tests.support.processes import RedisServer, Sentinel, Server, Worker, eventually
from tests.support.proxy import Switch


def replica_of(master, folder):
    replica = RedisServer(folder, "--replicaof", "127.0.0.1", master.port)
    eventually(lambda: replica.client.info("replication")["master_link_status"] == "up")
    return replica


def solves_on(service, store):
    """Whether a job posted now is stored in this server, and certified."""
    job = service.http.post("/v1/jobs?wait=5&deadline_s=5", json=SMALL).json()
    is_proved = job.get("stop_reason") == "equilibrium"
    return is_proved and store.client.exists(f"anynash:job:{job['id']}")


@pytest.mark.parametrize("denied", ["-debug", "-@dangerous"])
def test_the_service_follows_its_address_to_each_new_server(tmp_path, denied):
    with contextlib.ExitStack() as stack:
        user = "--user", "solver", "on", ">word", "~*", "&*", "+@all", denied
        servers = [stack.enter_context(RedisServer(tmp_path / name, *user)) for name in "abcd"]
        switch = stack.enter_context(Switch(servers[0].port))
        url = f"redis://solver:word@127.0.0.1:{switch.port}"
        service = stack.enter_context(Server(tmp_path / "log", redis_url=url, workers=1))
        stack.callback(servers[1].process.send_signal, signal.SIGCONT)
        fates = (
            lambda old: old.client.replicaof("127.0.0.1", 1),  # demoted
            lambda old: old.process.send_signal(signal.SIGSTOP),  # silent
            lambda old: None,  # forgotten
        )
        for old, new, befall in zip(servers, servers[1:], fates, strict=False):
            switch.target = new.port
            befall(old)
            eventually(lambda new=new: solves_on(service, new))
        assert ("denies INFO" in service.output()) == (denied == "-@dangerous")


def test_the_service_follows_the_sentinels(tmp_path):
    with (
        RedisServer(tmp_path / "first", "--repl-diskless-sync-delay", 0) as first,
        replica_of(first, tmp_path / "second") as second,
        Sentinel(tmp_path / "sentinel", first) as sentinel,
    ):
        url = f"redis+sentinel://127.0.0.1:1,127.0.0.1:{sentinel.port}/games/0"
        with Server(tmp_path / "log", redis_url=url, workers=1) as service:
            earlier = service.solve(SMALL)
            oracle.check_certified(SMALL, earlier)
            eventually(lambda: second.client.hget(f"anynash:job:{earlier['id']}", "ended_ms"))
            sentinel.fail_over()
            eventually(lambda: solves_on(service, second))
            assert service.job(earlier) == earlier


def ended(api, route, job):
    def attempt():
        response = api.http.get(f"/v1/{route}/{job['id']}?wait=1")
        assert response.status_code in (200, 503), response.text
        return response.json().get("stop_reason") and response.json()

    return eventually(attempt, 300)


def supports(equilibria):
    return [tuple(map(bool, one["x"])) for one in equilibria]


def stored(server, job, field):
    return float(server.client.hget(f"anynash:job:{job['id']}", field) or 0)


@pytest.mark.parametrize("is_planned", [True, False], ids=["planned", "unplanned"])
def test_work_under_way_survives_a_failover_to_a_replica_that_is_behind(tmp_path, is_planned):
    with contextlib.ExitStack() as stack:
        first = stack.enter_context(RedisServer(tmp_path / "a", "--repl-diskless-sync-delay", 0))
        link = stack.enter_context(Switch(first.port))
        second = stack.enter_context(replica_of(link, tmp_path / "b"))
        sentinel = stack.enter_context(Sentinel(tmp_path / "sentinel", first))
        url = f"redis+sentinel://127.0.0.1:{sentinel.port}/games/0"
        api = stack.enter_context(Server(tmp_path / "api", "api", "--redis-url", url))
        listing = {"algorithm": "enumerate", "deadline_s": 600}
        long, single = api.submit_endless(), api.submit(coordination(12), **listing)
        games = [coordination(3 + at % 4) for at in range(330)]
        batch = api.http.post("/v1/batches", json={"games": games, **listing}).json()
        eventually(lambda: stored(second, batch, "total"))

        link.allowance = 2**19
        stack.enter_context(Worker(tmp_path / "worker", url, workers=2))
        watched = (long, "steps"), (single, "listed"), (batch, "finished")
        eventually(lambda: link.allowance <= 0)
        eventually(lambda: all(stored(first, *one) > stored(second, *one) for one in watched))
        if is_planned:
            sentinel.fail_over()
        else:
            first.stop(signal.SIGKILL)
            sentinel.await_output(r"\+promoted-slave")

        eventually(lambda: stored(second, single, "ended_ms") and stored(second, batch, "ended_ms"))
        eventually(lambda: solves_on(api, second))
        whole = ended(api, "jobs", single)
        assert whole["complete"]
        assert len(set(supports(whole["equilibria"]))) == len(whole["equilibria"]) == 2**12 - 1
        for game, entry in zip(games, ended(api, "batches", batch)["results"], strict=True):
            assert len(set(supports(entry["equilibria"]))) == 2 ** len(game["A"]) - 1
        events = second.client.xrange(f"anynash:events:{batch['id']}")
        answers = [json.loads(data[b"results"]) for _, data in events if b"results" in data]
        assert sorted(at for some in answers for at in some["positions"]) == [*range(330)]
        steps = stored(second, long, "steps")
        eventually(lambda: api.job(long)["steps"] > steps)
        assert api.cancel(long)["best"]["epsilon"] < 0.1
        assert "Traceback" not in api.output()


def test_no_job_is_accepted_that_the_replica_lacks(tmp_path):
    with (
        RedisServer(tmp_path / "first", "--repl-diskless-sync-delay", 0) as first,
        Switch(first.port) as link,
        replica_of(link, tmp_path / "second") as second,
        Server(tmp_path / "log", "api", "--redis-url", first.url, replica_wait_s=0.5) as api,
    ):
        eventually(lambda: second.client.exists("anynash:confirmed_ms"))
        for _ in range(20):
            response = api.http.post("/v1/jobs", json=SMALL)
            assert response.status_code == 503 or stored(second, response.json(), "searches")
        link.allowance, before = 0, first.client.keys("anynash:job:*")
        for headers in ({}, {"Idempotency-Key": "once"}, {"Idempotency-Key": "once"}):
            refused = api.http.post("/v1/jobs", json=SMALL, headers=headers)
            assert (refused.status_code, refused.json()["code"]) == (503, "not_replicated")
        assert len(first.client.keys("anynash:job:*")) == len(before) + 1


@pytest.mark.parametrize("method", ["solve", "solve_batch"])
def test_the_client_posts_a_lost_job_again(tmp_path, method):
    games = [SMALL["A"]] if method == "solve" else [iter([SMALL["A"]]), [SMALL["B"]]]
    with (
        RedisServer(tmp_path / "store") as store,
        Server(tmp_path / "log", "api", "--redis-url", store.url) as api,
        Client(api.url) as client,
        ThreadPoolExecutor() as pool,
    ):
        solving = pool.submit(getattr(client, method), *games, deadline_s=300)
        lost = eventually(lambda: store.client.keys("anynash:job:*"))
        store.client.flushall()
        with Worker(tmp_path / "worker", store.url):
            answer = solving.result(200)
    assert answer.id.encode() not in lost[0]
    assert (answer if method == "solve" else answer.results[0]).best.certified
