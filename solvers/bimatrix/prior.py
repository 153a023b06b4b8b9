"""An earlier answer, given as the place to start from."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Annotated, Any, TypeVar

import numpy as np
from gmpy2 import mpz
from pydantic import Field, PlainValidator, model_validator

from solvers.bimatrix.game import Game
from solvers.core.matrix import is_list
from solvers.core.profile import Profile
from solvers.core.rationals import Weights, rounded
from solvers.core.strategies import read_strategy
from solvers.core.validation import validated
from solvers.engine.search import Options
from solvers.kernels.arrays import Floats

T = TypeVar("T")
_STRATEGY: Any = {"type": "array", "items": {"type": ["number", "string"]}}
_MEASURES = {declared.name for declared in fields(Profile)} - {"x", "y"} | {
    "strategies",
    "radius",
    "undominated",
}


class Prior(Options):
    """An earlier `best`, or just its `x` and `y`. Actions past their ends have probability 0."""

    x: Any = Field(json_schema_extra=_STRATEGY)
    y: Any = Field(json_schema_extra=_STRATEGY)

    @model_validator(mode="before")
    @classmethod
    def _strategies_of(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            return {name: value for name, value in given.items() if name not in _MEASURES}
        has_strategies = hasattr(given, "x") and hasattr(given, "y")
        return {"x": given.x, "y": given.y} if has_strategies else given

    def weights(self, game: Game) -> tuple[Weights, Weights]:
        return self._read(_padded_weights, game)

    def floats(self, game: Game) -> tuple[Floats, Floats]:
        return self._read(padded_floats, game)

    def _read(self, read: Callable[[str, Any, int, str, str], T], game: Game) -> tuple[T, T]:
        return (
            read("options.prior.x", self.x, game.shape[0], "row", "/options/prior"),
            read("options.prior.y", self.y, game.shape[1], "column", "/options/prior"),
        )


class PriorStrategies:
    """The prior of a tree or of a game of many players. Only the game can tell whether it fits.

    `strategies` is as `verify` takes them, and `place` is the path to them in the request.
    """

    def __init__(self, given: Any) -> None:
        self.given, self.strategies, self.place = given, given, ["options", "prior"]
        if hasattr(given, "epsilon") and hasattr(given, "strategies"):
            self.strategies = given.strategies
        elif isinstance(given, Mapping) and "strategies" in given:
            self.strategies, self.place = given["strategies"], [*self.place, "strategies"]


def _read_prior(given: Any) -> Prior | PriorStrategies | None:
    if given is None:
        return None
    if isinstance(given, Mapping):
        names = given.keys() - _MEASURES
        is_pair = names <= {"x", "y"} and (bool(names) or "strategies" not in given)
    elif hasattr(given, "strategies"):
        is_pair = hasattr(given, "x") and hasattr(given, "y")
    else:
        is_pair = not (is_list(given) and len(given))
    return Prior.model_validate(given) if is_pair else PriorStrategies(given)


AnyPrior = Annotated[
    Any,
    PlainValidator(_read_prior, json_schema_input_type=Prior | list[Any] | dict[str, Any] | None),
]


class _OfTwoPlayers(Options):
    prior: Prior


def pair_prior(prior: Prior | PriorStrategies | None) -> Prior | None:
    """The option, for a two-player matrix game."""
    if isinstance(prior, PriorStrategies):
        return validated(_OfTwoPlayers, {"prior": prior.given}, "options.").prior
    return prior


def _padded_weights(name: str, strategy: Any, actions: int, noun: str, pointer: str) -> Weights:
    given = min(len(strategy), actions) if hasattr(strategy, "__len__") else actions
    return read_strategy(name, strategy, given, noun, pointer)[0] + [mpz()] * (actions - given)


def padded_floats(name: str, strategy: Any, actions: int, noun: str, pointer: str) -> Floats:
    """As `read_strategy`, but actions past the strategy's end have probability 0."""
    is_plain = isinstance(strategy, list) and set(map(type, strategy)) == {float}
    if (
        is_plain
        and len(strategy) <= actions
        and min(strategy) >= 0
        and abs(sum(strategy) - 1) < 1e-7
    ):
        return np.array(strategy + [0.0] * (actions - len(strategy)))
    return np.array(rounded(_padded_weights(name, strategy, actions, noun, pointer)))
