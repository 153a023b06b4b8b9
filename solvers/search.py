"""What an algorithm is to the driver: a search that works a little and offers candidates."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import BaseModel, ConfigDict

from solvers.arrays import Floats
from solvers.game import Game
from solvers.kernels.meter import QUANTUM_NS, new_meter
from solvers.profile import Profile, Weights


class Basis(NamedTuple):
    """A vertex of a best-response polytope: actions played, and as many best replies to them."""

    support: list[int]
    tight: list[int]


class Candidate(NamedTuple):
    """Unnormalised strategies, both in floats or both exact. With `bases` it is an end point:
    the search believes it to be an equilibrium."""

    x: Floats | Weights
    y: Floats | Weights
    found_by: str
    bases: tuple[Basis, Basis] | None = None


class Options(BaseModel):
    """This algorithm has no options."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)

    @property
    def can_race(self) -> bool:
        """Whether any equilibrium will do, so that the first of several searches can win."""
        return True

    def first_findings(self) -> dict[str, Any]:
        """`Search.findings` before there is a search."""
        return {}

    def check(self, game: Game) -> None:
        """Raise InvalidInput if these options, or this algorithm, do not fit the game."""


class Search(ABC):
    """A search never reads the clock, keeps the best profile or proves anything."""

    saved: ClassVar[tuple[str, ...]] = ()  # the attributes that a checkpoint carries
    exhausted = False  # nothing is left to try
    floats_failed = False  # rounding error has cost this search a path
    stops_at_first = True  # the first equilibrium ends the run
    equilibria: Sequence[Profile] = ()  # all that it has found, if it lists them
    movable = True  # a checkpoint loses nothing of value

    def __init__(self) -> None:
        self.meter = new_meter()

    @property
    def steps(self) -> int:
        return int(self.meter["steps"])

    def advance(self, most_steps: int) -> list[Candidate]:
        """Work for a few milliseconds, taking no more than `most_steps` steps."""
        self.meter["step_limit"] = self.meter["steps"] + most_steps
        self.meter["work_left"] = QUANTUM_NS
        return self.work()

    def delegate(self, search: "Search") -> list[Candidate]:
        """Let another search take this turn, and count its steps as this one's."""
        before = search.steps
        candidates = search.advance(int(self.meter["step_limit"]) - self.steps)
        self.meter["steps"] += search.steps - before
        return candidates

    @abstractmethod
    def work(self) -> list[Candidate]:
        """Step while `may_step(self.meter)` holds."""

    def prefers(self, equilibrium: Profile) -> bool:
        """Told each equilibrium unless `stops_at_first`. True makes it the run's best."""
        return True

    def ending(self, has_equilibrium: bool) -> Literal["equilibrium", "budget", "exhausted"]:
        """The run's stop reason once this search is exhausted."""
        return "equilibrium" if has_equilibrium else "exhausted"

    def findings(self) -> dict[str, Any]:
        """Fields that this search adds to the result."""
        return {}

    def close(self) -> None:  # noqa: B027
        """Release whatever the search holds outside Python's heap."""


def seeded(seed: int, *purpose: int) -> np.random.Generator:
    return np.random.default_rng([seed % 2**64, *purpose])
