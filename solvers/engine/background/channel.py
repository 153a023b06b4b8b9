"""A background task is a search written as one function. It reports on a channel."""

import time
import traceback
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from solvers.core.candidate import Candidate
from solvers.interrupt import check_cancelled

TURN_S = 0.01
Kind = Literal["steps", "candidate", "message", "result", "error"]


class Message(NamedTuple):
    kind: Kind
    steps: int
    content: Any


class Channel:
    def __init__(self, post: Callable[[Message], object], most_steps: int) -> None:
        self._post, self.most_steps = post, most_steps
        self.steps, self._sent_at = 0, time.monotonic()

    def count(self, steps: int) -> None:
        self.steps = steps
        check_cancelled()
        if time.monotonic() > self._sent_at + TURN_S:
            self.send("steps")

    def step(self, steps: int = 1) -> bool:
        """Count some more. False once the limit is reached."""
        self.count(self.steps + steps)
        return self.steps < self.most_steps

    def offer(self, candidate: Candidate) -> None:
        """Send a candidate. The driver may write to its arrays, so they must not be reused."""
        self.send("candidate", candidate)

    def send(self, kind: Kind, content: Any = None) -> None:
        self._post(Message(kind, self.steps, content))
        self._sent_at = time.monotonic()


BackgroundTask = Callable[[Channel], Any]  # it must pickle, and change nothing that it was given


def run_task(task: BackgroundTask, channel: Channel) -> None:
    try:
        channel.send("result", task(channel))
    except Exception:
        channel.send("error", traceback.format_exc())
