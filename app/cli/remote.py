"""Solving on a service. The files go as they are, so that nothing heavy is imported here."""

import json
import os
import ssl
from collections.abc import Callable
from typing import Any

import httpx

from app.cli.exits import Refusal, ServiceFailure
from app.cli.waiting import Status

Document = dict[str, Any]


class Remote:
    """It polls, since the event stream has nothing to say while steps rise and ε does not fall."""

    def __init__(self, url: str, route: str, **request: Any) -> None:
        key, self._url = os.environ.get("ANYNASH_API_KEY"), f"{url.rstrip('/')}/v1/{route}"
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        # Loading the certificate authorities takes longer than a small job does.
        trusted = url.lower().startswith("https") or ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        self._http = httpx.Client(headers=headers, timeout=150, verify=trusted)
        self.latest = self._call("POST", "?wait=0.25", **request)

    def status(self) -> Status:
        best, found = self.latest["best"], len(self.latest.get("equilibria") or ())
        return Status(best and best["epsilon"], self.latest["steps"], found=found)

    def finish(self, interrupted: Callable[[], bool]) -> Document:
        path = f"/{self.latest['id']}"
        if self.latest["stop_reason"]:
            return self.latest
        polling = "?wait=0.25&" + ("results=false" if "total" in self.latest else "exact=false")
        while not self.latest["stop_reason"]:
            method, action = ("POST", "/cancel") if interrupted() else ("GET", polling)
            self.latest = self._call(method, path + action)
        return self._call("GET", path)

    def _call(self, method: str, path: str, **request: Any) -> Document:
        try:
            response = self._http.request(method, self._url + path, **request)
            document = response.json()
        except (httpx.HTTPError, httpx.InvalidURL, ValueError) as error:
            raise ServiceFailure(f"no anynash service answers at {self._url}: {error}") from None
        if response.status_code in (413, 422):
            raise Refusal(document)
        if not response.is_success:
            raise ServiceFailure(f"the service answered {response.status_code}: {response.text}")
        return document


def post_files(url: str, files: list[tuple[str, bytes]], fields: dict[str, Any]) -> Remote:
    parts: list[tuple[str, Any]] = [("file", (name or "-", data)) for name, data in files]
    texts = {name: v if isinstance(v, str) else json.dumps(v) for name, v in fields.items()}
    return Remote(url, "jobs", files=parts, data=texts)
