"""Redis as people deploy it: TLS, passwords, databases, and other applications' settings."""

import shutil
import subprocess
import sys

import pytest
import redis
from kombu.exceptions import OperationalError

from app.errors import StartupError
from app.settings import load_settings
from tasks.connection.address import RedisAddress
from tasks.connection.clients import blocking_client
from tasks.wake_up import TASK_NAME, create_celery
from tests.support import oracle
from tests.support.games import SMALL
from tests.support.processes import Process, RedisServer, Server, eventually, free_port

PASSWORD = "top;secret"
SPAWNING = "import billiard, anynash.__main__ as m; billiard.set_start_method('spawn'); m.main()"
pytestmark = pytest.mark.skipif(
    not (shutil.which("redis-server") and shutil.which("openssl")),
    reason="redis-server or openssl is not installed",
)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("tls"), free_port()
    subject = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"]
    files = ["-keyout", "key", "-out", "cert", "-newkey", "rsa:2048", "-nodes"]
    subprocess.run(["openssl", "req", "-x509", *subject, *files], cwd=folder, check=True)
    flags = ["--tls-port", port, "--tls-cert-file", "cert", "--tls-key-file", "key"]
    flags += ["--tls-auth-clients", "no", "--requirepass", PASSWORD, "--unixsocket", "socket"]
    with RedisServer(
        folder, *flags, "--maxmemory-policy", "allkeys-lru", binary="redis-server"
    ) as s:
        s.untrusted_url = f"rediss://:{PASSWORD}@127.0.0.1:{port}?db=3&socket_timeout=10"
        s.tls_url = f"{s.untrusted_url}&ssl_ca_certs={folder}/cert"
        s.client = blocking_client(RedisAddress.parse(s.tls_url))
        yield s


def test_neither_connection_trusts_an_unknown_certificate(store):
    address = RedisAddress.parse(store.untrusted_url)
    with pytest.raises(redis.ConnectionError, match="certificate verify failed"):
        blocking_client(address).ping()
    with pytest.raises(OperationalError, match="certificate verify failed"):
        create_celery(address).send_task(TASK_NAME)


def test_celery_reaches_a_socket_that_has_a_password(store, monkeypatch):
    monkeypatch.chdir(store.log.parent)  # the whole path may be too long for a socket
    address = RedisAddress.parse("unix:///proc/self/cwd/socket?password=top%3Bsecret&db=5")
    create_celery(address).send_task(TASK_NAME)
    assert blocking_client(address).llen("anynash:bell") == 1


def test_a_spawned_pool_solves_over_tls_beside_another_celery(store, tmp_path, monkeypatch):
    for name in ("BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL", "RESULT_BACKEND"):
        monkeypatch.setenv(f"CELERY_{name}", f"redis://127.0.0.1:{free_port()}")
    monkeypatch.setenv("CELERY_CONFIG_MODULE", "no_such_module")
    command = [sys.executable, "-c", SPAWNING, "worker", "--workers", "1"]
    with (
        Process(
            command, tmp_path / "worker", redis_url=store.tls_url, port="tcp://10.0.0.1:80"
        ) as worker,
        Server(tmp_path / "api", "api", redis_url=store.tls_url) as api,
    ):
        api.await_ready()
        assert any("spawn_main" in " ".join(child.cmdline()) for child in worker.process.children())
        eventually(
            lambda: any(c["cmd"] == "brpop" and c["db"] == "3" for c in store.client.client_list())
        )
        oracle.check_certified(SMALL, api.solve(SMALL))
        eventually(lambda: not store.client.llen("anynash:bell"))
        job = api.with_best(api.submit_endless())
        assert worker.stop() == 0
        assert (api.metrics()["queue_depth"], api.job(job)["status"]) == (1, "running")
        for role in (worker, api):
            errors = [record["message"] for record in role.records() if record["level"] == "error"]
            assert len(errors) == 1
            assert "allkeys-lru" in errors[0]
            assert "secret" not in role.output()


@pytest.mark.parametrize(
    "url",
    [
        "redis://:top/secret@host",
        "redis://:top#secret@host",
        "redis://:1/secret@host",
        "redis://host?secret=top",
        "redis://host?socket_timeout=secret",
        "redis+sentinel://:secret@host",
        "http://:secret@host",
        "rediss://:secret@host?ssl_cert_reqs=none",
    ],
)
def test_a_bad_url_is_refused_without_being_repeated(url):
    with pytest.raises(StartupError, match="ANYNASH_REDIS_URL") as refusal:
        load_settings(redis_url=url)
    assert "secret" not in str(refusal.value)
