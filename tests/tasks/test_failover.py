"""Failovers that leave the old connections open."""

import contextlib
import signal

from tests.support import oracle
from tests.support.games import SMALL
from tests.support.processes import RedisServer, Sentinel, Server, eventually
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


def test_the_service_follows_its_address_to_each_new_server(tmp_path):
    with contextlib.ExitStack() as stack:
        servers = [stack.enter_context(RedisServer(tmp_path / name)) for name in "abcd"]
        switch = stack.enter_context(Switch(servers[0].port))
        url = f"redis://127.0.0.1:{switch.port}"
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
