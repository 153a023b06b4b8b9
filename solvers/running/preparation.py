"""Getting kernels ready for a run. A small game makes do with Python, and a large one waits."""

import time
from collections.abc import Callable
from contextlib import closing

from solvers.kernels.compiling import waiting
from solvers.kernels.compiling.units import LOADED

MOST_PLAIN_CELLS = 25 * 25
OPENING = frozenset({"opening", "proving", "numbers"})
_SLICE_S = 0.1


class Preparation:
    """`watch` may raise to give up. `excuse` is told of each stretch of time that was spent."""

    def __init__(self, watch: Callable[[], object], excuse: Callable[[float], object]) -> None:
        self._watch, self._excuse = watch, excuse
        self._wait: waiting.Wait | None = None
        self.is_waiting = False  # or was, when it was closed

    def is_ready(self, units: frozenset[str], is_large: bool, seconds: float) -> bool:
        """False if it is still waiting after about this long."""
        give_up = time.perf_counter() + seconds
        while True:
            started = time.perf_counter()
            try:
                is_ready = self._work_on(units, is_large)
            finally:
                self._excuse(time.perf_counter() - started)
            if is_ready or time.perf_counter() >= give_up:
                return is_ready

    def close(self) -> None:
        if self._wait:
            self._wait.close()
            self._wait = None

    def _work_on(self, units: frozenset[str], is_large: bool) -> bool:
        if not self._wait:
            if not ((missing := waiting.load(units)) and is_large):
                return True
            self._wait, self.is_waiting = waiting.Wait(missing), True
        try:
            if not self._wait.is_over_after(_SLICE_S, self._watch):
                return False
        except OSError as error:
            waiting.compile_here(units, error)
        self.close()
        self.is_waiting = False
        waiting.compile_the_rest()
        return True


def prepare(units: frozenset[str], cells: int, watch: Callable[[], object]) -> None:
    if not units <= LOADED:
        with closing(Preparation(watch, lambda seconds: None)) as preparation:
            preparation.is_ready(units, cells > MOST_PLAIN_CELLS, float("inf"))
