"""Solving a game in this process."""

from collections.abc import Callable, Mapping
from contextlib import closing
from functools import lru_cache
from typing import Any

from solvers.core.any_game import AnyGame, check_is_game
from solvers.core.profile import Profile
from solvers.core.validation import validated
from solvers.running.driver import Progress, Run
from solvers.running.forms import default_profile, describe
from solvers.running.race import Race
from solvers.running.request import Request
from solvers.running.result import Result, result_with

_SETTINGS = (
    *("algorithm", "arithmetic", "deadline_s", "budget_s"),
    *("max_steps", "target_epsilon", "seed", "parallel"),
)


def solve(
    game: AnyGame,
    algorithm: str = "auto",
    *,
    options: Mapping[str, Any] | None = None,
    arithmetic: str = "auto",
    deadline_s: float = 30,
    budget_s: float | None = None,
    max_steps: int | None = None,
    target_epsilon: float = 0,
    seed: int = 0,
    parallel: int = 1,
    on_progress: Callable[[Progress], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Result:
    """Find an equilibrium, or the best approximation that the limits allow.

    The answer is the result's `best`, and `best.certified` says whether it is proved. Reaching a
    limit is no error. A bad argument raises `InvalidInput`.

    Args:
        game: A `Game`, a `Tree` or an `NPlayerGame`.
        algorithm: What to compute, and how. "auto" finds one equilibrium, and "enumerate" lists
            them all. `anynash --help` names the rest.
        options: The algorithm's own options, by name.
        arithmetic: "auto" searches in floats and proves the end point in rationals; "float" skips
            the proof; "exact" pivots in integers throughout; "interval" proves a large matrix game
            much sooner, to within a `radius` of at most 1e-9.
        deadline_s: The most seconds to take, by the wall clock.
        budget_s: A cap on the solver's own time, in seconds.
        max_steps: A cap on the algorithm's steps.
        target_epsilon: Stop once ε is at most this.
        seed: Seeds the search. Another seed may find another equilibrium.
        parallel: How many differently seeded searches race each other, on threads.
        on_progress: Called with a `Progress` on each improvement.
        cancelled: Called every few milliseconds, and stops the search by returning true. Pass
            `threading.Event().is_set` to stop from another thread.

    >>> from solvers import Game
    >>> result = solve(Game([[2, -1], [-1, 1]]))
    >>> result.best.certified, result.best.exact.x
    (True, [Fraction(2, 5), Fraction(3, 5)])
    """
    check_is_game(game, "solve")
    limits = deadline_s, budget_s, max_steps, target_epsilon
    request = request_of(options, algorithm, arithmetic, *limits, seed, parallel)
    if request.parallel > 1:
        return Solving(game, request, on_progress, cancelled).finish()
    run = Run(game, request, on_progress=on_progress, cancelled=cancelled)
    try:
        run.work()
    finally:
        run.close()
    return result_of(game, algorithm, run, run.best, run.steps)


def request_of(options: Mapping[str, Any] | None, *settings: Any) -> Request:
    """From `solve`'s arguments, in the order of `_SETTINGS`."""
    if options is None:
        try:
            return _cached_request(*settings)
        except TypeError:  # a setting is unhashable, and validation will say which
            options = {}
    return validated(Request, {"options": options, **dict(zip(_SETTINGS, settings, strict=True))})


@lru_cache(64, typed=True)
def _cached_request(*settings: Any) -> Request:
    return request_of({}, *settings)


def result_of(game: AnyGame, algorithm: str, run: Run, best: Profile | None, steps: int) -> Result:
    assert run.stop_reason
    about = describe(game, algorithm, best)
    if note := run.note():
        about["notes"] = [*about["notes"], note]
    best = best or default_profile(game, algorithm)
    return result_with(
        about, run.own_findings(), run.stop_reason, algorithm, run.elapsed_s, steps, best
    )


class Solving:
    """One call of `solve`, which another thread may watch."""

    def __init__(
        self,
        game: AnyGame,
        request: Request,
        on_progress: Callable[[Progress], object] | None,
        cancelled: Callable[[], bool] | None,
    ) -> None:
        self._game, self._algorithm = game, request.algorithm
        start = Race if request.parallel > 1 else Run
        self._searching = start(game, request, on_progress=on_progress, cancelled=cancelled)

    @property
    def best(self) -> Profile | None:
        return self._searching.best

    @property
    def steps(self) -> int:
        return self._searching.steps

    @property
    def elapsed_s(self) -> float:
        return self._searching.elapsed_s

    @property
    def found(self) -> int:
        """Equilibria listed so far. A race lists none."""
        return len(self._searching.equilibria) if isinstance(self._searching, Run) else 0

    def finish(self) -> Result:
        game, run = self._game, self._searching
        if isinstance(run, Race):
            run = run.run()
        else:
            with closing(run):
                run.work()
        return result_of(game, self._algorithm, run, self.best, self.steps)
