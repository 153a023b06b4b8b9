"""What `solve` returns."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, fields, is_dataclass
from fractions import Fraction
from operator import methodcaller
from typing import Any

from solvers.games.general_profile import GeneralProfile
from solvers.games.profile import Profile, fraction_text, label_profile
from solvers.running.driver import StopReason
from solvers.running.registry import AnyFindings
from solvers.running.views import headline, result_html
from solvers.searching.findings import Findings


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
    form: str = "bimatrix"
    players: list[str] | None = None
    labels: list[list[str] | None] | None = None
    information_sets: list[list[dict[str, Any]]] | None = None


@dataclass(frozen=True, repr=False)
class Result(AnyFindings, _Outcome):
    """The outcome of `solve`, with the field names of the service's job."""

    def __post_init__(self) -> None:
        if self.row_labels or self.column_labels:
            for profile in filter(None, [self.best, *(self.equilibria or ())]):
                label_profile(profile, self.row_labels, self.column_labels)

    def __repr__(self) -> str:
        return f"<Result: {headline(self)}>"

    def _repr_html_(self) -> str:
        return result_html(self)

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
        names += [f.name for f in fields(AnyFindings) if getattr(self, f.name) is not None]
        return {name: plain(getattr(self, name)) for name in names}


_AS_JSON = methodcaller("to_dict")
_PLAIN = ("players", "labels", "information_sets")
_OPTIONAL = (*_PLAIN, *(declared.name for declared in fields(AnyFindings)))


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


def refused(algorithm: str, error: str) -> Result:
    """The entry of a game, among many, that could not be read or does not fit the request."""
    return Result("failed", "error", algorithm, (0, 0), 0.0, 0, None, None, None, False, [], error)  # type: ignore[arg-type]


def plain(value: Any, of_profile: Callable[[Any], Any] = _AS_JSON) -> Any:
    if isinstance(value, Profile | GeneralProfile):
        return of_profile(value)
    if isinstance(value, Fraction):
        return fraction_text(value)
    if isinstance(value, list | tuple):
        return [plain(item, of_profile) for item in value]
    return {k: plain(v) for k, v in vars(value).items()} if is_dataclass(value) else value
