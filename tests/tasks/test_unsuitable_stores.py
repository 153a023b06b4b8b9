"""Servers that cannot be the store are refused with the cause, and the ACL in the docs is exact."""

import re

import pytest

from app.launcher.store_check import store_problem
from tasks.connection.address import RedisAddress
from tasks.connection.watch import ServerWatch
from tests.support import oracle
from tests.support.effort import cases
from tests.support.games import ROOT, SMALL
from tests.support.processes import RedisServer, Sentinel, Server, anynash, eventually

_MANUAL = (ROOT / "docs/deployment.md").read_text()
RULES = re.search(r"user anynash on >PASSWORD (.*?)```", _MANUAL, re.DOTALL)[1].split()
NEEDED, OPTIONAL = RULES[1:-4], RULES[-4:]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("store")) as server:
        yield server


@pytest.fixture(scope="module")
def sentinel(store, tmp_path_factory):
    with Sentinel(tmp_path_factory.mktemp("sentinel") / "own", store, "secret") as server:
        yield server


@pytest.fixture
def replica(tmp_path):
    with (
        RedisServer(tmp_path / "master") as master,
        RedisServer(tmp_path / "replica", "--replicaof", "127.0.0.1", master.port) as server,
    ):
        yield server


def url_with(store, *rules):
    store.client.execute_command("ACL", "SETUSER", "anynash", "reset", "on", ">secret", *rules)
    return f"redis://anynash:secret@127.0.0.1:{store.port}"


def problem(url, include_transient=False):
    found = store_problem(RedisAddress.parse(url), include_transient)
    assert "secret" not in (found or "")
    return found


@pytest.mark.parametrize("role", ["serve", "api", "worker"])
def test_each_command_exits_with_the_cause(role, replica, store, sentinel):
    causes = {
        replica.url: "read-only replica",
        url_with(store, *RULES, "-time"): "must allow +time",
        f"redis://:secret@127.0.0.1:{sentinel.port}": "it is a sentinel",
        f"redis+sentinel://127.0.0.1:{sentinel.port}/games": "add ?sentinel_password",
    }
    for url, cause in [*causes.items()][: cases(1, None)]:
        done = anynash(role, "--redis-url", url, *([] if role == "worker" else ["--port", 0]))
        assert done.returncode == 1
        assert re.fullmatch(f"anynash: cannot use the Redis .*{re.escape(cause)}.*\n", done.stderr)


def test_a_wrong_address_or_password_is_named(store, sentinel):
    at = f"127.0.0.1:{sentinel.port}"
    assert "it is a sentinel" in problem(f"redis://:secret@{at}")
    assert "it is a sentinel" in problem(f"redis://:secret@{at}/3")
    assert "add ?sentinel_password" in problem(f"redis+sentinel://{at}/games")
    assert "refuses the sentinel_" in problem(f"redis+sentinel://{at}/games?sentinel_password=no")
    assert "ordinary server" in problem(f"redis+sentinel://127.0.0.1:{store.port}/games")
    assert "no service" in problem(f"redis+sentinel://{at}/other?sentinel_password=secret", True)
    assert problem(f"redis+sentinel://{at}/games?sentinel_password=secret", True) is None
    assert "password" in problem(url_with(store, *RULES).replace("secret", "other"))
    assert "select" in problem(url_with(store, *RULES, "-select") + "/2")


def test_only_serve_refuses_a_fault_that_may_pass(store, tmp_path):
    absent = f"unix://{tmp_path}/absent"
    assert (problem(absent), "No such file" in problem(absent, True)) == (None, True)
    store.client.config_set("min-replicas-to-write", 1)
    found = problem(store.url), problem(store.url, True)
    store.client.config_set("min-replicas-to-write", 0)
    assert (found[0], "NOREPLICAS" in found[1]) == (None, True)


def test_a_replica_is_usable_once_it_is_promoted(replica):
    watch = ServerWatch(replica.address)
    watch.start()
    assert "read-only replica" in eventually(lambda: watch.problem)
    replica.client.replicaof("NO", "ONE")
    eventually(lambda: watch.problem is None)
    watch.stop()


def test_each_missing_rule_is_named(store):
    assert problem(url_with(store, RULES[0], *NEEDED), True) is None
    for rule in NEEDED:
        named = re.findall(r"\+[\w|]+", problem(url_with(store, *RULES, f"-{rule[1:]}")))
        assert named == [rule] or rule in named == ["+script|load", "+evalsha"]
    for keys in ("~other:*", "%R~anynash:*"):
        assert "~anynash:*" in problem(url_with(store, keys, "+@all"))


def test_the_documented_acl_is_all_that_is_used_and_no_more(tmp_path):
    """Some paths are too rare to run here, so what the store calls is read from its source too."""
    with RedisServer(tmp_path / "store") as store:
        url = url_with(store, *RULES) + "/2"
        store.client.config_resetstat()
        with Server(tmp_path / "log", redis_url=url, workers=1) as service:
            oracle.check_certified(SMALL, job := service.solve(SMALL))
            assert service.solve(SMALL, algorithm="enumerate")["equilibria"]
            assert [*service.events(job)]
            assert service.http.get(f"/v1/jobs/{job['id']}/game").is_success
            assert service.http.delete(f"/v1/jobs/{job['id']}").is_success
            batch = service.http.post("/v1/batches?wait=100", json={"games": [SMALL] * 3})
            assert batch.json()["finished"] == 3
            service.cancel(service.with_best(service.submit_endless()))
            assert service.metrics()["jobs_accepted_total"] == 4
            eventually(lambda: "cmdstat_brpop" in store.client.info("commandstats"))
        denied = {entry["object"] for entry in store.client.acl_log()}
        used = {name.removeprefix("cmdstat_") for name in store.client.info("commandstats")}
    assert denied <= {"client|setinfo"}  # redis-py gives its name, and minds no refusal
    for path in (ROOT / "tasks/store").rglob("*.lua"):
        used |= {name.lower() for name in re.findall(r"call\('(\w+)", path.read_text())}
    for path in (ROOT / "tasks/store").glob("*.py"):
        calls = re.findall(r"_redis\)?\.(\w+)\(", path.read_text())
        used |= {*calls} - {"register_script", "aclose", "pipeline"}
    always_allowed, of_this_test = {"auth", "hello"}, {"config|resetstat", "acl|log"}
    used -= always_allowed | of_this_test | {"client|setinfo"}
    assert {f"+{name}" for name in used} == {*NEEDED, *OPTIONAL}
