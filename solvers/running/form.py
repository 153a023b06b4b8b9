"""All that the driver, the store and the routes need to know of one form of game."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from solvers.games.errors import InvalidInput
from solvers.games.number_array import Numbers
from solvers.proof.judging import Verdict
from solvers.running.registry import Algorithm
from solvers.searching.findings import Findings
from solvers.searching.precision import Precision
from solvers.searching.search import Options, Search


class Asked(Protocol):
    """The part of a request that chooses a search."""

    @property
    def algorithm(self) -> str: ...
    @property
    def arithmetic(self) -> str: ...
    @property
    def seed(self) -> int: ...


@dataclass(frozen=True)
class Form:
    """A game names its form in `game.form`. Each function here takes such a game first."""

    noun: str  # as in "lh does not apply to …"
    algorithms: Mapping[str, Algorithm]
    new_search: Callable[..., Search]  # the request, its options, and a way to ask for the best
    judge: Callable[..., Iterator[Verdict]]  # a candidate, the arithmetic, and the best so far
    stand_in: Callable[[Any], Any]  # `best`, for a run that stopped before its search had one
    verify: Callable[[Any, Any], Any]  # the caller's `strategies`
    describe: Callable[[Any], dict[str, Any]]  # the fields of a job that say what its game is
    pack: Callable[[Any], bytes]
    unpack: Callable[[bytes | bytearray], Any]
    stored_versions: tuple[int, ...]
    writers: Mapping[str, Callable[[Any], bytes]]  # by format; "as read" adds how it was read
    relisted: Callable[[Any, dict[str, Any]], Any]  # a streamed equilibrium as a candidate again
    payoffs: Callable[[Any], Sequence[Numbers]]
    notes: Callable[[Any, Algorithm], list[str]] = lambda game, _: game.notes
    has_opening: bool = False
    label: Callable[[Any, Any], object] = lambda game, profile: None
    with_claims: Callable[[Findings, Any], Findings] = lambda findings, best: findings


def plain_search(
    algorithms: Mapping[str, Algorithm], game: Any, request: Asked, options: Options, best: object
) -> Search:
    """For a form whose searches see to their own fallbacks."""
    precision = Precision.EXACT if request.arithmetic == "exact" else Precision.FLOAT
    return algorithms[request.algorithm].start(game, options, request.seed, precision)


def refusing_options(options: Options, noun: str, allowed: tuple[str, ...] = ()) -> None:
    for name, value in options.model_dump(exclude_defaults=True).items():
        if name not in allowed and value is not None:
            raise InvalidInput(f"options.{name} does not apply to {noun}")
