"""A service of the benchmarks' own, and a client light enough not to be what is measured."""

import contextlib
import http.client
import tempfile
from pathlib import Path

import msgspec

from tests.support.processes import Server


@contextlib.contextmanager
def running_service(**settings):
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder) / "log", workers=2, **settings) as server,
    ):
        yield server


def request_body(game, **fields):
    return msgspec.json.encode({"game": {"A": game.A.tolist(), "B": game.B.tolist()}, **fields})


class Caller:
    def __init__(self, server, key=None, patience_s=None):
        self._headers = {"Authorization": f"Bearer {key}"} if key else {}
        address = server.url.removeprefix("http://")
        self._connection = http.client.HTTPConnection(address, timeout=patience_s)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._connection.close()

    def post(self, body, route="jobs", wait=600):
        self._connection.request("POST", f"/v1/{route}?wait={wait}", body, self._headers)
        return msgspec.json.decode(self._connection.getresponse().read())

    def solve(self, body):
        job = self.post(body)
        assert job["best"]["certified"], job["stop_reason"]
        return job
