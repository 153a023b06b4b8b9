"""What an algorithm is to the driver: a search that works a little and offers candidates."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict

from solvers.core.candidate import Candidate
from solvers.core.profile import Profile
from solvers.engine.findings import Findings
from solvers.kernels.vectors.meter import QUANTUM_NS, new_meter

Merit = tuple[float, ...]  # compared in order
_NO_FINDINGS = Findings()


class Options(BaseModel):
    """This algorithm has no options."""

    # Not `defer_build`: that takes a lock at first use, which a forked child could inherit.
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)

    @property
    def can_race(self) -> bool:
        """Whether any equilibrium will do, so that the first of several searches can win."""
        return True

    def first_findings(self) -> Findings:
        """`Search.findings` before there is a search."""
        return _NO_FINDINGS

    def check(self, game: Any) -> None:
        """Raise InvalidInput if these options, or this algorithm, do not fit the game."""


class Search(ABC):
    """A search never reads the clock, keeps the best profile or proves anything."""

    saved: ClassVar[tuple[str, ...]] = ()  # the attributes that a checkpoint carries
    exhausted = False  # nothing is left to try
    floats_failed = False  # rounding error has cost this search a path
    stops_at_first = True  # the first equilibrium ends the run
    lists_equilibria = False  # so each is marked undominated or sequential, if it is
    equilibria: Sequence[Profile] = ()  # all that it has found, if it lists them
    # Rises whenever its answer improves. A search that starts over is compared by it with what an
    # earlier one had stored.
    merit: Merit = ()
    offers_only_better = False  # when refining: its equilibria are kept, even without the claim
    movable = True  # a checkpoint loses nothing of value

    def __init__(self) -> None:
        self.meter = new_meter()

    @property
    def steps(self) -> int:
        return int(self.meter["steps"])

    @property
    def carrier(self) -> "Search":
        """The search whose state a checkpoint holds."""
        return self

    @property
    def last_cost(self) -> int:
        """The estimated nanoseconds of the last turn."""
        return QUANTUM_NS - int(self.meter["work_left"])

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
        self.meter["work_left"] -= search.last_cost
        return candidates

    @abstractmethod
    def work(self) -> list[Candidate]:
        """Step while `may_step(self.meter)` holds."""

    def prefers(self, equilibrium: Profile) -> bool:
        """Told each equilibrium unless `stops_at_first`. True makes it the run's best."""
        return True

    def ending(
        self, has_equilibrium: bool
    ) -> Literal["equilibrium", "target", "budget", "exhausted"]:
        """The run's stop reason once this search is exhausted."""
        return "equilibrium" if has_equilibrium else "exhausted"

    def findings(self) -> Findings:
        """What this search adds to the result."""
        return Findings()

    def remark(self) -> str | None:
        """What the result's notes should say of its answer."""
        return None

    def close(self) -> None:  # noqa: B027
        """Release whatever the search holds outside Python's heap."""


def seeded(seed: int, *purpose: int) -> np.random.Generator:
    return np.random.default_rng([seed % 2**64, *purpose])
