"""What `solve` returns."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, fields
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
    code: str | None = None  # of the `error`, as an `InvalidInput` has it
    form: str = "bimatrix"
    minimize: bool | None = None  # the numbers are costs; None if an earlier release did not say
    players: list[str] | None = None
    labels: list[list[str] | None] | None = None
    information_sets: list[list[dict[str, Any]]] | None = None


@dataclass(frozen=True, repr=False)
class Result(AnyFindings, _Outcome):
    """The outcome of `solve`, with the field names of the service's job."""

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
    """`about` describes the game. The findings come last, since they may bear a claim out."""
    about.update(vars(findings))
    status = "cancelled" if stop_reason == "cancelled" else "done"
    return Result(
        status, stop_reason, algorithm, elapsed_s=elapsed_s, steps=steps, best=best, **about
    )


def refused(algorithm: str, error: InvalidInput) -> Result:
    """The entry of a game, among many, that could not be read or does not fit the request."""
    outcome: Any = "failed", "error", algorithm, (0, 0), 0.0, 0, None, None, None, False, []
    reason: dict[str, Any] = {"error": str(error), "code": error.code}
    return Result(*outcome, **reason)
