"""Solving in this process."""

from collections.abc import Callable
from typing import Any

from app.cli.waiting import Status
from solvers.core.any_game import AnyGame
from solvers.core.validation import validated
from solvers.running.request import Request
from solvers.running.solving import Solving


class Local:
    def __init__(self, game: AnyGame, fields: dict[str, Any]) -> None:
        self._interrupted: Callable[[], bool] = lambda: False
        self._solving = Solving(game, validated(Request, fields), None, lambda: self._interrupted())

    def status(self) -> Status:
        solving, best = self._solving, self._solving.best
        return Status(
            best.epsilon if best else None, solving.steps, solving.elapsed_s, solving.found
        )

    def finish(self, interrupted: Callable[[], bool]) -> dict[str, Any]:
        self._interrupted = interrupted
        return self._solving.finish().to_dict()
