"""All that the driver, the store and the routes need to know of one form of game."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Protocol

from solvers.core.any_game import AnyGame
from solvers.core.candidate import Candidate, Verdict
from solvers.core.payoffs import Payoffs
from solvers.core.profile import Profile
from solvers.engine.algorithm import Algorithm, G
from solvers.engine.precision import Precision
from solvers.engine.refinement import Refinement
from solvers.engine.search import Options, Search

Best = Callable[[], Profile | None]  # asks the run for its best profile so far


class Asked(Protocol):
    """The part of a request that a form reads."""

    @property
    def algorithm(self) -> str: ...
    @property
    def options(self) -> Mapping[str, Any]: ...
    @property
    def arithmetic(self) -> str: ...
    @property
    def max_steps(self) -> int | None: ...
    @property
    def seed(self) -> int: ...


@dataclass(frozen=True)
class Shortcut(Generic[G]):
    """A way to settle a small game in one call, with no search."""

    applies: Callable[[Asked, int], bool]  # to this request, on a game of this size
    solve: Callable[[G, Asked], tuple[Profile | None, int]]  # an equilibrium, and the steps taken
    kernels: frozenset[str]


class Analysable(NamedTuple):
    """A game as `analyse` reads it. The two questions may be slow, so it asks them in its time."""

    tables: Sequence[Payoffs]  # each player's, against the others' joint actions
    players: Sequence[str | int]  # as the analysis names them
    is_constant_sum: Callable[[], bool]
    is_symmetric: Callable[[], bool]


@dataclass(frozen=True)
class Form(Generic[G]):
    """A game names its form in `game.form`."""

    noun: str  # as in "lh does not apply to …"
    algorithms: Mapping[str, Algorithm[G]]
    # Ever firmer verdicts on a candidate, given the arithmetic and the best profile so far.
    judge: Callable[[G, Candidate[Any, Any], str, Profile | None], Iterator[Verdict]]
    default_profile: Callable[[G], Profile]  # `best`, for a run that stopped before it had one
    verify: Callable[[G, Any], Profile]  # a caller's `strategies`
    describe: Callable[[G], dict[str, Any]]  # see `description`
    relisted: Callable[[Mapping[str, Any]], Candidate[Any, Any]]  # from a profile's JSON
    analysable: Callable[[G], Analysable]
    claims: tuple[str, ...] = ()  # attributes of `best` that the job repeats
    notes: Callable[[G, str], list[str]] = lambda game, algorithm: game.notes
    shortcut: Shortcut[G] | None = None
    refinement: Refinement[G] | None = None
    verify_with_trembles: Callable[[G, Any, Any], Profile] | None = None
    # For a form that wraps its algorithms' searches in others.
    wrapped_search: Callable[[G, Asked, Options, Best], Search] | None = None
    # Whether `interval` arithmetic is likely to prove this candidate sooner.
    suits_interval: Callable[[G, Candidate[Any, Any]], bool] = lambda game, candidate: False

    def claims_of(self, best: Profile | None) -> dict[str, Any]:
        """What a job repeats of its best profile."""
        claims = {}
        for name in self.claims:  # a comprehension would cost a small game's solve another call
            claims[name] = bool(getattr(best, name, False))
        return claims

    def new_search(self, game: G, request: Asked, options: Options, best: Best) -> Search:
        if self.wrapped_search:
            return self.wrapped_search(game, request, options, best)
        precision = Precision.EXACT if request.arithmetic == "exact" else Precision.FLOAT
        return self.algorithms[request.algorithm].start(game, options, request.seed, precision)


def description(
    game: AnyGame,
    *,
    row_labels: list[str] | None = None,
    column_labels: list[str] | None = None,
    assumed_zero_sum: bool = False,
    minimize: bool = False,
    **names: Any,
) -> dict[str, Any]:
    """The fields of a job that say what its game is. Every job has those that are named here."""
    return {
        "form": game.form,
        "shape": game.shape,
        "row_labels": row_labels,
        "column_labels": column_labels,
        "assumed_zero_sum": assumed_zero_sum,
        "minimize": minimize,
        **names,
    }
