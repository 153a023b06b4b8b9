"""Solving a game in this process."""

from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from solvers.driver import Progress, Run, StopReason
from solvers.enumeration.components import Component
from solvers.errors import InvalidInput
from solvers.game import Game
from solvers.measures import uniform_profile
from solvers.profile import Profile
from solvers.race import Race
from solvers.request import Request
from solvers.validation import validated

_FINDINGS = {
    "optimal",
    "equilibria",
    "components",
    "complete",
}  # fields that only some algorithms have


@dataclass(frozen=True)
class Result:
    """The outcome of `solve`, with the field names of the service's job."""

    status: str
    stop_reason: StopReason
    algorithm: str
    shape: tuple[int, int]
    elapsed_s: float
    steps: int
    best: Profile
    row_labels: list[str] | None
    column_labels: list[str] | None
    assumed_zero_sum: bool
    notes: list[str]
    error: None = None
    optimal: bool | None = None  # `mip-nash` with an objective
    equilibria: list[Profile] | None = None  # these three, `enumerate`
    components: list[Component] | None = None
    complete: bool | None = None

    def to_dict(self) -> dict[str, Any]:
        """The result as the service writes a job in JSON."""
        fields = {k: v for k, v in vars(self).items() if v is not None or k not in _FINDINGS}
        if self.equilibria is not None:
            fields["equilibria"] = [equilibrium.to_dict() for equilibrium in self.equilibria]
            fields["components"] = [vars(component) for component in self.components or ()]
        return fields | {"shape": list(self.shape), "best": self.best.to_dict()}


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
        findings = run.findings()
        if "ranking" in findings:
            findings["equilibria"] = [run.equilibria[at] for at in findings.pop("ranking")]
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
            notes=game.notes,
            **findings,
        )
