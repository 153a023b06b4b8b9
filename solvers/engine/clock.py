"""A run's time limits, and its cancellation."""

import math
import time
from collections.abc import Callable
from typing import Literal

from solvers.interrupt import watcher, watching

StopReason = Literal["equilibrium", "target", "deadline", "budget", "exhausted", "cancelled"]


class Stop(Exception):
    """Ends a run from wherever it is."""

    def __init__(self, reason: StopReason) -> None:
        self.reason = reason


class Clock:
    """The deadline is in wall time from acceptance. The budget counts only the solver's own time.

    The time that `cancelled` takes is not the solver's, so an owner may do other work in it. Nor is
    a wait for the compiler, which counts towards the deadline only if that `is_firm`.
    """

    def __init__(
        self,
        deadline_s: float,
        budget_s: float | None = None,
        cancelled: Callable[[], object] | None = None,
        elapsed_s: float = 0.0,
        is_firm: bool = False,
    ) -> None:
        self._deadline_s, self._budget_s = deadline_s, budget_s or math.inf
        self._cancelled, self._is_firm = cancelled, is_firm
        self._budget_origin = time.perf_counter()
        self._accepted = self._budget_origin - elapsed_s

    @property
    def elapsed_s(self) -> float:
        return time.perf_counter() - self._accepted

    @property
    def solver_s(self) -> float:
        """It runs on between stretches of work, so an owner sets it at the start of each."""
        return time.perf_counter() - self._budget_origin

    @solver_s.setter
    def solver_s(self, seconds: float) -> None:
        self._budget_origin = time.perf_counter() - seconds

    def check(self) -> None:
        """Raise `Stop` if the run must end."""
        now = self._ask_owner()
        if now - self._accepted >= self._deadline_s:
            raise Stop("deadline")
        if now - self._budget_origin >= self._budget_s:
            raise Stop("budget")

    def check_while_compiling(self) -> None:
        if self._is_cancelled():
            raise Stop("cancelled")
        if self._is_firm and self.elapsed_s >= self._deadline_s:
            raise Stop("deadline")

    def pause(self, seconds: float) -> None:
        """Leave out a wait for the compiler."""
        self._budget_origin += seconds
        if not self._is_firm:
            self._accepted += seconds

    def _is_cancelled(self) -> bool:
        with watching(None):  # whatever else the owner does there is not this run's to stop
            return bool(self._cancelled and self._cancelled())

    def _ask_owner(self) -> float:
        """Returns the time afterwards."""
        asked = time.perf_counter()
        if self._cancelled is None:
            return asked
        if self._is_cancelled():
            raise Stop("cancelled")
        now = time.perf_counter()
        self._budget_origin += now - asked
        return now


class TimeIsUp(Exception):
    """Ends a part of the work. Unlike `Stop`, it passes through any run inside that part."""


def time_limit(seconds: float) -> Callable[[], bool]:
    """A watcher that raises after this time. It also asks the one that is watching now."""
    ends, outer = time.perf_counter() + seconds, watcher.get() or (lambda: None)

    def watch() -> bool:
        outer()
        if time.perf_counter() > ends:
            raise TimeIsUp
        return False

    return watch
