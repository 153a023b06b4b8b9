"""Differently seeded searches of one game on threads. The kernels release the GIL."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from solvers.core.any_game import AnyGame
from solvers.core.candidate import improves
from solvers.core.profile import Profile
from solvers.running.driver import Progress, Run
from solvers.running.request import Request

_ENDS_ONE_SEARCH = ("budget", "exhausted")


class Race:
    """The searches share one monotone best, and the first to finish the job stops the rest."""

    def __init__(
        self,
        game: AnyGame,
        request: Request,
        on_progress: Callable[[Progress], object] | None,
        cancelled: Callable[[], bool] | None,
    ) -> None:
        self._on_progress, self._cancelled = on_progress, cancelled
        self._lock, self._over = threading.Lock(), False
        self.best: Profile | None = None
        self._runs = [
            Run(game, request.for_search(i), on_progress=self._improve, cancelled=self._should_stop)
            for i in range(request.parallel)
        ]
        self._decider = self._runs[0]

    @property
    def steps(self) -> int:
        return sum(run.steps for run in self._runs)

    @property
    def elapsed_s(self) -> float:
        return self._runs[0].elapsed_s

    def run(self) -> Run:
        """Returns the search whose end was the end of the race."""
        with ThreadPoolExecutor(len(self._runs)) as pool:
            try:
                list(pool.map(self._work, self._runs))
            finally:
                self._over = True
        return self._decider

    def _work(self, run: Run) -> None:
        try:
            run.work()
        finally:
            run.close()
            with self._lock:
                if not self._over or run.stop_reason == "equilibrium":
                    self._decider = run
                self._over |= run.stop_reason not in _ENDS_ONE_SEARCH

    def _should_stop(self) -> bool:
        return self._over or (self._cancelled is not None and self._cancelled())

    def _improve(self, progress: Progress) -> None:
        with self._lock:
            if improves(progress.best, self.best):
                self.best = progress.best
                if self._on_progress is not None:
                    self._on_progress(replace(progress, steps=self.steps))
