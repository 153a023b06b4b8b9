import json
import re
import shlex
import signal
import socket
import subprocess

from tests.support import oracle
from tests.support.games import SMALL
from tests.support.processes import ANYNASH, RedisServer, Server, alive, environment, free_port


def refusal(folder, *arguments):
    done = subprocess.run(
        [*ANYNASH, *arguments], cwd=folder, env=environment(), capture_output=True, timeout=60
    )
    assert done.returncode == 1
    assert b"Traceback" not in done.stderr
    return done.stderr.decode()


def test_the_printed_curl_line_works(service):
    _, url, _, body = shlex.split(re.search("Try: (.*)", service.output())[1])
    oracle.check_certified(json.loads(body)["game"], service.http.post(url, content=body).json())


def test_ctrl_c_leaves_no_process_behind(tmp_path):
    data_dir = tmp_path / ("a long name " * 10)  # too long to hold a Unix socket
    with Server(tmp_path / "log", "serve", "--data-dir", str(data_dir), workers=2) as server:
        server.with_best(server.submit_endless())
        family = server.process.children(recursive=True)
        assert len(family) == 5
        assert server.stop(signal.SIGINT) == 0
    assert not any(map(alive, family))
    assert data_dir.stat().st_mode & 0o777 == 0o700


def test_a_taken_port_is_a_clear_error(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port} on 127.0.0.1 is already in use" in refusal(
            tmp_path, "serve", "--port", str(port)
        )


def test_an_absent_redis_is_a_clear_error(tmp_path):
    url = f"unix://{tmp_path}/absent.sock"
    flags = ["--port", str(free_port()), "--redis-url", url]
    assert "cannot use the Redis server" in refusal(tmp_path, "serve", *flags)
    assert "needs --redis-url" in refusal(tmp_path, "worker")


def test_serve_uses_a_given_redis(tmp_path):
    with (
        RedisServer(tmp_path) as store,
        Server(tmp_path / "log", "serve", "--redis-url", store.url, workers=1) as server,
    ):
        job = server.solve(SMALL)
        oracle.check_certified(SMALL, job)
        assert store.client.keys(f"*{job['id']}")
    assert not (tmp_path / ".anynash").exists()


def test_listening_beyond_loopback_needs_keys_or_the_flag(tmp_path):
    assert "--allow-unauthenticated" in refusal(tmp_path, "serve", "--host", "0.0.0.0")
