"""From the moment that Redis is back to a small job's certificate."""

import contextlib
import signal
import tempfile
import time
from pathlib import Path

from benchmarks.measuring import duration, print_header, print_row
from tests.support.processes import RedisServer, Sentinel, Server, eventually
from tests.support.proxy import Switch
from tests.tasks.test_failover import replica_of, solves_on

_OUTAGE_S = 40


def _report(event, service, store):
    started = time.perf_counter()
    eventually(lambda: solves_on(service, store))
    print_row(event, duration(time.perf_counter() - started))


def _behind_one_address(folder, stack):
    first, second, third = (stack.enter_context(RedisServer(folder / name)) for name in "abc")
    switch = stack.enter_context(Switch(first.port))
    url = f"redis://127.0.0.1:{switch.port}"
    service = stack.enter_context(Server(folder / "log", redis_url=url, workers=2))
    first.stop(signal.SIGKILL)
    time.sleep(_OUTAGE_S)
    first.start()
    _report(f"a {_OUTAGE_S} s outage", service, first)
    first.client.config_set("maxmemory", 1)
    time.sleep(5)
    first.client.config_set("maxmemory", 0)
    _report("being full", service, first)
    switch.target = second.port
    first.client.replicaof("127.0.0.1", second.port)
    _report("a failover that demotes the old master", service, second)
    stack.callback(second.process.send_signal, signal.SIGCONT)
    second.process.send_signal(signal.SIGSTOP)
    switch.target = third.port
    _report("a failover from a silent master", service, third)


def _with_a_sentinel(folder, stack):
    first = stack.enter_context(RedisServer(folder / "d", "--repl-diskless-sync-delay", 0))
    second = stack.enter_context(replica_of(first, folder / "e"))
    sentinel = stack.enter_context(Sentinel(folder / "sentinel", first))
    url = f"redis+sentinel://127.0.0.1:{sentinel.port}/games"
    service = stack.enter_context(Server(folder / "other log", redis_url=url, workers=2))
    sentinel.fail_over()
    _report("a failover by Sentinel", service, second)


def run(games):
    print_header("after", "certified within")
    for scenario in (_behind_one_address, _with_a_sentinel):
        with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
            scenario(Path(folder), stack)
