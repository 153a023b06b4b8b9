"""The driver's side of a background task."""

import time
from abc import abstractmethod
from typing import Any, ClassVar

from solvers.core.any_game import payoff_arrays
from solvers.core.candidate import Candidate
from solvers.engine.background.channel import TURN_S, BackgroundTask, Message
from solvers.engine.background.process import InProcess, NeverStarted
from solvers.engine.background.thread import OnThread
from solvers.engine.search import Search


class BackgroundSearch(Search):
    """After a crash it starts over, but for what it has `saved`. The job keeps its best profile."""

    movable = False
    # A thread cannot be killed, so it gets only games on which the task soon sees a cancellation.
    most_cells_on_thread: ClassVar[int] = 300 * 300

    def __init__(self, game: Any) -> None:
        super().__init__()
        self._game = game
        self._runner: OnThread | InProcess | None = None

    @abstractmethod
    def task(self) -> BackgroundTask:
        """The function to run in the background. Its result goes to `conclude`."""

    def on_message(self, message: Any) -> None:
        """Called with whatever the task sends as a "message"."""

    def conclude(self, result: Any) -> None:
        self.exhausted = True

    def work(self) -> list[Candidate]:
        try:
            self._runner = self._runner or self._start(
                OnThread if self.fits_a_thread() else InProcess
            )
            return self._take_turn(self._runner)
        except NeverStarted:
            self.close()
            self._runner = self._start(OnThread)
            return []
        finally:
            if self._runner:
                self._runner.pause()

    def close(self) -> None:
        if self._runner is not None:
            runner, self._runner = self._runner, None
            runner.close()

    def fits_a_thread(self) -> bool:
        is_short = all(numbers.is_short() for numbers in payoff_arrays(self._game))
        return is_short and self._game.size <= self.most_cells_on_thread

    def _start(self, kind: type[OnThread | InProcess]) -> OnThread | InProcess:
        self._earlier_steps = self.steps
        return kind(self.task(), int(self.meter["step_limit"]) - self.steps)

    def _take_turn(self, runner: OnThread | InProcess) -> list[Candidate]:
        ends = time.monotonic() + TURN_S
        while (left := ends - time.monotonic()) > 0 and (message := runner.receive(left)):
            if (candidates := self._handle(message)) is not None:
                return candidates
        return []

    def _handle(self, message: Message) -> list[Candidate] | None:
        """The candidates, if the message ends the turn, or else None."""
        kind, steps, content = message
        if kind == "error":
            raise RuntimeError(f"the search failed:\n{content}")
        steps += self._earlier_steps
        limit = self.meter["step_limit"]
        # The driver stops at the limit, so that step is counted only with the last message.
        self.meter["steps"] = min(steps, limit if kind == "result" else limit - 1)
        if kind == "message":
            self.on_message(content)
        elif kind == "result":
            self.close()
            if steps < limit:
                self.conclude(content)
            return []
        return [content] if kind == "candidate" else None
