"""An algorithm, as its form lists it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from solvers.core.any_game import AnyGame
from solvers.core.errors import InvalidInput, pointer_to
from solvers.core.profile import Profile
from solvers.engine.precision import Precision
from solvers.engine.search import Options, Search

G = TypeVar("G", bound=AnyGame)


@dataclass(frozen=True)
class Algorithm(Generic[G]):
    summary: str
    start: Callable[[G, Any, int, Precision], Search]  # from the game, the options and a seed
    options: type[Options] = Options
    kernels: frozenset[str] = frozenset()  # the folders that a large game waits for
    complete: bool = True  # given time, it ends with a proved equilibrium
    pivots_exactly: bool = True
    always_proves: bool = False
    needs_exact_answer: bool = False  # to compare or to build on, so that a radius will not do
    finds_nash: bool = True  # or else its answer is among its findings, and `best` is null
    # Raises InvalidInput if the algorithm, or these options, do not fit the game.
    check: Callable[[G, Any], None] = lambda game, options: options.check(game)
    # For one that has no `refine` option, and always tries: in place of `Refinement.start`.
    refine: Callable[[G, Profile, int, float], Search | None] | None = None

    @property
    def arithmetic(self) -> list[str]:
        offered = {
            "auto": True,
            "float": not self.always_proves,
            "exact": self.pivots_exactly,
            "interval": not (self.always_proves or self.needs_exact_answer),
        }
        return [name for name, is_offered in offered.items() if is_offered]

    def for_form(
        self, start: Callable[[Any, Any, int, Precision], Search], **changes: Any
    ) -> "Algorithm[Any]":
        """The algorithm of this name for another form of game. It has the same options."""
        shared = {name: getattr(self, name) for name in Algorithm.__dataclass_fields__}
        return Algorithm(**shared | {"start": start} | changes)


def bad_option(name: str, complaint: str) -> InvalidInput:
    pointer = pointer_to("options", name)
    return InvalidInput(f"options.{name} {complaint}", code="bad_value", pointer=pointer)


def refuse_options(options: Options, noun: str, allowed: tuple[str, ...] = ()) -> None:
    for name, value in options.model_dump(exclude_defaults=True).items():
        if name not in allowed and value is not None:
            raise bad_option(name, f"does not apply to {noun}")
