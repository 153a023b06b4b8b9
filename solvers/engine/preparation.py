"""Getting kernels ready for a run. A small game makes do with Python, and a large one waits."""

import math
import time
from collections.abc import Callable
from contextlib import closing

from solvers.engine.clock import Clock
from solvers.kernels.compiling import waiting
from solvers.kernels.compiling.units import LOADED

MOST_PLAIN_CELLS = 25 * 25
_SLICE_S = 0.1


class Preparation:
    """The clock is paused while it waits, and may raise to end the wait."""

    is_waiting = False  # or was, when it was closed
    _wait: waiting.Wait | None = None
    _ready: frozenset[str] = frozenset()  # compiled, or else good enough as Python

    def __init__(self, clock: Clock, is_large: bool) -> None:
        self._clock, self._is_large = clock, is_large

    def is_ready(self, units: frozenset[str], seconds: float) -> bool:
        """False if it is still waiting after about this long."""
        if not self._wait and (units <= LOADED or units <= self._ready):
            return True
        give_up = time.perf_counter() + seconds
        while True:
            started = time.perf_counter()
            try:
                is_ready = self._work_on(units)
            finally:
                self._clock.pause(time.perf_counter() - started)
            if is_ready:
                self._ready |= units
            if is_ready or time.perf_counter() >= give_up:
                return is_ready

    def close(self) -> None:
        if self._wait:
            self._wait.close()
            self._wait = None

    def _work_on(self, units: frozenset[str]) -> bool:
        if not self._wait:
            if not ((missing := waiting.load(units)) and self._is_large):
                return True
            self._wait, self.is_waiting = waiting.Wait(missing), True
        try:
            if not self._wait.is_over_after(_SLICE_S, self._clock.check_while_compiling):
                return False
        except OSError as error:
            waiting.compile_here(units, error)
        self.close()
        self.is_waiting = False
        waiting.compile_the_rest()
        return True


def prepare(units: frozenset[str], cells: int, watch: Callable[[], object] | None) -> None:
    """For work that has no run. `watch` may raise to give up."""
    clock = Clock(math.inf, cancelled=watch)
    with closing(Preparation(clock, cells > MOST_PLAIN_CELLS)) as preparation:
        preparation.is_ready(units, math.inf)
