"""What `solve` returns."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, MISSING, dataclass, fields
from typing import Any

from anynash_view import html_of, summary_of, view_of
from solvers.core.as_json import LazyJson, plain
from solvers.core.errors import InvalidInput
from solvers.core.profile import Profile, label_profile
from solvers.engine.clock import StopReason
from solvers.engine.findings import Findings
from solvers.running.findings import AnyFindings


@dataclass(frozen=True)
class _Outcome:
    status: str
    stop_reason: StopReason
    algorithm: str
    shape: tuple[int, ...]
    elapsed_s: float
    steps: int
    best: Profile  # None from an algorithm that finds no Nash equilibrium, and for a bad game
    row_labels: list[str] | None
    column_labels: list[str] | None
    assumed_zero_sum: bool
    notes: list[str]
    error: str | None = None
    _: KW_ONLY
    code: str | None = None
    form: str = "bimatrix"
    minimize: bool | None = None
    players: list[str] | None = None
    labels: list[list[str] | None] | None = None
    information_sets: list[list[dict[str, Any]]] | None = None


@dataclass(frozen=True, repr=False)
class Result(AnyFindings, _Outcome):
    """The outcome of `solve`, with the field names of the service's job.

    A field that does not apply to the algorithm, or to the form of game, is None.

    Attributes:
        status: "done", "cancelled", or "failed" for a bad game in a batch.
        stop_reason: "equilibrium", "target" (ε reached `target_epsilon`), "deadline", "budget",
            "exhausted" (nothing was left to do), "cancelled" or "error".
        algorithm: The name of the algorithm that was asked for.
        best: The best `Profile` found; test its `certified`. None from "correlated" and
            "stackelberg", and for a bad game.
        elapsed_s, steps: The seconds and the algorithm's steps that it took.
        notes: Sentences on how the game was read, and on what the answer lacks.
        form: "bimatrix", "tree" or "n-player".
        shape: The number of actions of each player; in a tree, one more.
        row_labels, column_labels: The names of a matrix game's actions, if it has any.
        players, labels, information_sets: The names in a tree or an n-player game.
        assumed_zero_sum: Whether B was left out, and taken as -A.
        minimize: Whether the numbers are costs. None if an earlier release did not say.
        equilibria, components: From "enumerate": the profiles, and the `Component`s that they form.
        complete, covers: From "enumerate": whether the list is proved to lack none of the
            equilibria sought, which are "all", "pure", "subgame perfect" or "pure subgame perfect".
        optimal: From "max-entropy", and "mip-nash" with an objective: whether `best` is the
            optimum.
        ratings: From "ratings" and "max-entropy": each action's payoff against the equilibrium.
        correlated, stackelberg: The answers of the algorithms of those names.
        undominated: Of a matrix game or a game of many players: it is proved that no
            strategy of `best` is weakly dominated.
        subgame_perfect, sequential: Of a tree: `best` was checked exactly to be an equilibrium of
            every subgame; and to be a sequential equilibrium.
        error, code: For a bad game in a batch, the message and the code of its `InvalidInput`.
    """

    def __post_init__(self) -> None:
        if self.row_labels or self.column_labels or self.minimize:
            for profile in filter(None, [self.best, *(self.equilibria or ())]):
                label_profile(profile, vars(self))

    def __repr__(self) -> str:
        return f"<Result: {summary_of(LazyJson(self))}>"

    def _repr_html_(self) -> str:
        return html_of(view_of(LazyJson(self)))

    def to_dict(self) -> dict[str, Any]:
        """The result as the service writes a job in JSON."""
        absent = {name for name in _OPTIONAL if getattr(self, name) is None}
        return {
            name: value if name in _PLAIN else plain(value)
            for name, value in vars(self).items()
            if name not in absent
        }

    def to_entry(self) -> dict[str, Any]:
        """The result as one entry of a batch."""
        names = ["stop_reason", "best", "error"]
        optional = ["code", *(declared.name for declared in fields(AnyFindings))]
        names += [name for name in optional if getattr(self, name) is not None]
        return {name: plain(getattr(self, name)) for name in names} | names_in(vars(self))


def names_in(about: Mapping[str, Any]) -> dict[str, Any]:
    """What an entry of a batch says of a game that is not two matrices, so that it can be read."""
    if not about.get("players"):
        return {}
    return {name: about[name] for name in ("form", *_PLAIN) if about.get(name) is not None}


_BLANK = {one.name: None if one.default is MISSING else one.default for one in fields(Result)}
_PLAIN = ("players", "labels", "information_sets")
_OPTIONAL = (*_PLAIN, "code", "minimize", *(declared.name for declared in fields(AnyFindings)))


def result_with(
    about: dict[str, Any],
    findings: Findings,
    stop_reason: StopReason,
    algorithm: str,
    elapsed_s: float,
    steps: int,
    best: Any,
) -> Result:
    """`about` describes the game. The findings come last, since they may make a claim true."""
    result = object.__new__(Result)  # `__init__` would be a tenth of a small game's whole solve
    values = vars(result)
    values.update(_BLANK)
    values.update(about)
    values.update(vars(findings))
    values["status"] = "cancelled" if stop_reason == "cancelled" else "done"
    values.update(
        stop_reason=stop_reason, algorithm=algorithm, elapsed_s=elapsed_s, steps=steps, best=best
    )
    result.__post_init__()
    return result


def refused(algorithm: str, error: InvalidInput) -> Result:
    """The entry of a game in a batch that could not be read or does not fit the request."""
    outcome: Any = "failed", "error", algorithm, (0, 0), 0.0, 0, None, None, None, False, []
    reason: dict[str, Any] = {"error": str(error), "code": error.code}
    return Result(*outcome, **reason)
