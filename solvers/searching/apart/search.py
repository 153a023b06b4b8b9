"""The driver's side of an errand."""

import time
from abc import abstractmethod
from typing import Any, ClassVar

from solvers.games.game import matrices_of
from solvers.proof.candidate import Candidate
from solvers.searching.apart.channel import TURN_S, Errand, Message
from solvers.searching.apart.process import InProcess, NeverStarted
from solvers.searching.apart.thread import OnThread
from solvers.searching.search import Search


class ErrandSearch(Search):
    """After a crash it starts over, but for what it has `saved`. The job keeps its best profile."""

    movable = False
    # A thread cannot be killed, so it gets only games on which the errand pulses often.
    most_cells_on_thread: ClassVar[int] = 300 * 300

    def __init__(self, game: Any) -> None:
        super().__init__()
        self._game = game
        self._runner: OnThread | InProcess | None = None

    @abstractmethod
    def errand(self) -> Errand:
        """Its result goes to `conclude`."""

    def hear(self, news: Any) -> None:
        """Told whatever the errand sends as "news"."""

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
        is_short = all(numbers.is_short() for numbers in matrices_of(self._game))
        return is_short and self._game.A.size <= self.most_cells_on_thread

    def _start(self, kind: type[OnThread | InProcess]) -> OnThread | InProcess:
        self._earlier_steps = self.steps
        return kind(self.errand(), int(self.meter["step_limit"]) - self.steps)

    def _take_turn(self, runner: OnThread | InProcess) -> list[Candidate]:
        ends = time.monotonic() + TURN_S
        while (left := ends - time.monotonic()) > 0 and (message := runner.receive(left)):
            if (candidates := self._heed(message)) is not None:
                return candidates
        return []

    def _heed(self, message: Message) -> list[Candidate] | None:
        """None unless it ends the turn."""
        kind, steps, content = message
        if kind == "error":
            raise RuntimeError(f"the search failed:\n{content}")
        steps += self._earlier_steps
        # The driver stops at the limit, so that step is counted only with the last message.
        self.meter["steps"] = min(steps, self.meter["step_limit"] - (kind != "result"))
        if kind == "news":
            self.hear(content)
        elif kind == "result":
            self.close()
            if steps < self.meter["step_limit"]:
                self.conclude(content)
            return []
        return [content] if kind == "candidate" else None
