"""The two places where `anynash solve` can solve: this process, or a service."""

import os
from collections.abc import Callable
from typing import Any

import msgspec

from app.cli.display import Status
from solvers.games.errors import InvalidInput
from solvers.games.game import Game
from solvers.running.request import Request
from solvers.running.solving import Solving

Job = dict[str, Any]


class ServiceFailure(Exception):
    pass


class LocalSolve:
    def __init__(self, game: Game, request: Request) -> None:
        self._interrupted: Callable[[], bool] = lambda: False
        self._solving = Solving(game, request, None, lambda: self._interrupted())

    def status(self) -> Status:
        best = self._solving.best
        return Status(best.epsilon if best else None, self._solving.steps)

    def finish(self, interrupted: Callable[[], bool]) -> Job:
        self._interrupted = interrupted
        return self._solving.finish().to_dict()


class RemoteSolve:
    """It polls, since the event stream has nothing to say while steps rise and ε does not fall."""

    def __init__(self, url: str, game: Game, request: Request) -> None:
        self._jobs_url, self._game = f"{url.rstrip('/')}/v1/jobs", game
        key = os.environ.get("ANYNASH_API_KEY")
        self._headers = {"Authorization": f"Bearer {key}"} if key else {}
        body = {"game": msgspec.Raw(game.to_json()), **request.model_dump()}
        self._job = self._call("POST", "", msgspec.json.encode(body))

    def status(self) -> Status:
        best = self._job["best"]
        return Status(best and best["epsilon"], self._job["steps"])

    def finish(self, interrupted: Callable[[], bool]) -> Job:
        while not self._job["stop_reason"]:
            method, action = ("POST", "/cancel") if interrupted() else ("GET", "?wait=0.25")
            self._job = self._call(method, f"/{self._job['id']}{action}")
        # The file was read here, so only this side knows what was assumed.
        return self._job | {
            "assumed_zero_sum": self._game.assumed_zero_sum,
            "notes": self._game.notes + self._job["notes"],
        }

    def _call(self, method: str, path: str, body: bytes | None = None) -> Job:
        import httpx  # a local solve should not wait for it

        url = self._jobs_url + path
        try:
            response = httpx.request(method, url, content=body, headers=self._headers, timeout=150)
            document = response.json()
        except (httpx.HTTPError, httpx.InvalidURL, ValueError) as error:
            raise ServiceFailure(
                f"no anynash service answers at {self._jobs_url}: {error}"
            ) from None
        if response.status_code in (413, 422):
            raise InvalidInput(document["detail"])
        if not response.is_success:
            raise ServiceFailure(f"the service answered {response.status_code}: {response.text}")
        return document
