"""The compose file, read statically and then run as plain processes."""

import contextlib
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from app.settings import Settings
from tests.support import oracle
from tests.support.games import ROOT, SMALL
from tests.support.processes import Process, RedisServer, Server, environment, eventually

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
PROGRAMS = Path(sys.executable).parent


def test_the_compose_file_is_coherent():
    for service in SERVICES.values():
        assert service["healthcheck"]["test"]
        assert set(service.get("depends_on", ())) <= SERVICES.keys()
        for name in service.get("environment", ()):
            assert name.removeprefix("ANYNASH_").lower() in Settings.model_fields
    assert SERVICES["redis"]["volumes"]
    assert "ports" not in SERVICES["redis"] | SERVICES["worker"]
    assert all(port.startswith("127.0.0.1:") for port in SERVICES["api"]["ports"])


def test_the_image_copies_what_exists_and_drops_root():
    lines = [line.split() for line in (ROOT / "Dockerfile").read_text().splitlines() if line]
    sources = [source for line in lines if line[0] == "COPY" for source in line[1:-1]]
    admitted = (ROOT / ".dockerignore").read_text().split()
    assert all((ROOT / source).exists() and f"!{source}" in admitted for source in sources)
    assert [line[1] for line in lines if line[0] == "USER"] == ["10001"]


def is_healthy(service, **settings):
    env = environment(**settings)
    env["PATH"] = f"{PROGRAMS}:{env['PATH']}"
    check = SERVICES[service]["healthcheck"]["test"][1].replace("$$", "$")
    return subprocess.run(check, shell=True, env=env, capture_output=True).returncode == 0


@pytest.mark.skipif(not shutil.which("redis-server"), reason="redis-server is not installed")
def test_two_apis_and_two_workers_share_one_redis(tmp_path):
    binary, *flags = SERVICES["redis"]["command"]
    (program, role), worker = SERVICES["api"]["command"], SERVICES["worker"]["command"]
    anynash, beat = [str(PROGRAMS / program)], tmp_path / "heartbeat"
    with contextlib.ExitStack() as stack:
        url = stack.enter_context(RedisServer(tmp_path, *flags, binary=binary)).url
        assert not is_healthy("worker", heartbeat_file=beat)
        for name in "ab":
            command, log = [*anynash, *worker[1:]], tmp_path / f"worker {name}"
            stack.enter_context(Process(command, log, redis_url=url, heartbeat_file=beat))
        one, other = (
            stack.enter_context(Server(tmp_path / name, role, program=anynash, redis_url=url))
            for name in "ab"
        )
        eventually(lambda: one.metrics()["workers"] == 2)
        eventually(lambda: is_healthy("worker", heartbeat_file=beat))
        assert is_healthy("api", port=one.url.rpartition(":")[2])

        oracle.check_certified(SMALL, other.job(one.submit(SMALL), wait=30))
        job = one.submit_endless(parallel=2)
        eventually(lambda: other.metrics()["running_searches"] == 2)
        other.cancel(one.with_trace(job, 2))
        *progress, (_, _, final) = other.events(job)
        assert [point for _, _, point in progress] == one.trace(job) != []

        metrics = one.metrics()
        assert metrics == other.metrics()
        assert metrics["jobs_finished_total:cancelled:cancelled"] == 1
        assert metrics["wait_seconds_count"] == metrics["solve_seconds_bucket:+Inf"] == 2
        assert metrics["steps_total"] > final["steps"] > 0
        assert metrics["queue_depth"] == 0
