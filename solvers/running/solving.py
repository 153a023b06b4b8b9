"""Solving a game in this process."""

from collections.abc import Callable, Mapping
from contextlib import closing
from typing import Any

from solvers.games.errors import InvalidInput
from solvers.games.game import Game
from solvers.games.profile import Profile
from solvers.games.validation import validated
from solvers.proof.float_measures import uniform_profile
from solvers.running.driver import Progress, Run
from solvers.running.race import Race
from solvers.running.request import Request
from solvers.running.result import Result


def solve(
    game: Game,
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

    `on_progress` is called on each improvement. `cancelled` is asked every few milliseconds;
    pass `threading.Event().is_set` to stop from another thread.

    >>> result = solve(Game([[2, -1], [-1, 1]]))
    >>> result.best.certified, result.best.exact.x
    (True, [Fraction(2, 5), Fraction(3, 5)])
    """
    if not isinstance(game, Game):
        raise InvalidInput(f"solve takes a Game, not a {type(game).__name__}: call Game(A, B)")
    fields = {
        "algorithm": algorithm,
        "options": {} if options is None else options,
        "arithmetic": arithmetic,
        "deadline_s": deadline_s,
        "budget_s": budget_s,
        "max_steps": max_steps,
        "target_epsilon": target_epsilon,
        "seed": seed,
        "parallel": parallel,
    }
    return Solving(game, validated(Request, fields), on_progress, cancelled).finish()


class Solving:
    """One call of `solve`, which another thread may watch."""

    def __init__(
        self,
        game: Game,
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

    def finish(self) -> Result:
        game, run = self._game, self._searching
        if isinstance(run, Race):
            run = run.run()
        else:
            with closing(run):
                run.work()
        assert run.stop_reason
        return Result(
            status="cancelled" if run.stop_reason == "cancelled" else "done",
            stop_reason=run.stop_reason,
            algorithm=self._algorithm,
            shape=game.shape,
            elapsed_s=run.elapsed_s,
            steps=self.steps,
            best=self.best or uniform_profile(game),
            row_labels=game.row_labels,
            column_labels=game.column_labels,
            assumed_zero_sum=game.assumed_zero_sum,
            notes=[*game.notes, note] if (note := run.note()) else game.notes,
            **vars(run.findings()),
        )
