"""Reader processes are shared fairly, and stop when their caller has gone."""

import contextlib
import json
import socket
import time

import psutil
import pytest

from app.api.intake import COOLDOWN_S
from tests.support.games import covariant
from tests.support.processes import Server, eventually

HEAVY = '{"A": [[1]]}' + " " * 2**24


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("readers") / "log", workers=1, api_keys="a,b") as server:
        yield server


def readers(server):
    found = []
    for child in server.part("api").children():
        with contextlib.suppress(psutil.Error):
            found += [child] * ("read-body" in child.cmdline())
    return found


def start_analysis(server, key):
    body = (json.dumps(covariant(300, 0)) + " " * 2**24).encode()
    caller = socket.create_connection(("127.0.0.1", server.http.base_url.port))
    head = (
        f"POST /v1/games/analyse?deadline_s=60 HTTP/1.1\r\nHost: x\r\nContent-Length: {len(body)}"
    )
    caller.sendall(f"{head}\r\nAuthorization: Bearer {key}\r\n\r\n".encode() + body)
    return caller


def test_a_key_s_stuck_readings_hold_up_no_other_and_end_with_their_callers(shared):
    with contextlib.ExitStack() as callers:
        callers.enter_context(start_analysis(shared, "a"))
        (stuck,) = eventually(lambda: readers(shared), every=0.002)
        stuck.suspend()
        for _ in range(5):
            callers.enter_context(start_analysis(shared, "a"))
        other = shared.http.post(
            "/v1/games/read", content=HEAVY, headers={"Authorization": "Bearer b"}
        )
        assert other.json()["A"] == [[1]]
        eventually(lambda: readers(shared) == [stuck])
    eventually(lambda: not readers(shared), 30)


def test_a_key_that_hangs_up_waits_before_it_gets_another_process(shared):
    with start_analysis(shared, "b"):
        eventually(lambda: readers(shared), every=0.002)[0].suspend()
        hung_up = time.monotonic()
    eventually(lambda: not readers(shared))
    with start_analysis(shared, "b"):
        eventually(lambda: readers(shared), every=0.002)[0].suspend()
        assert time.monotonic() - hung_up >= COOLDOWN_S
    eventually(lambda: not readers(shared))


def test_a_key_that_keeps_a_thread_busy_is_moved_to_one_process(shared):
    game = covariant(200, 0)

    def read():
        reply = shared.http.post("/v1/games/read", json=game, headers={"Authorization": "Bearer a"})
        assert reply.json()["B"] == game["B"]
        return readers(shared)

    kept = eventually(read, every=0)
    assert read() == read() == kept
