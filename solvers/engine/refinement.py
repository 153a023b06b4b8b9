"""Looking for a better equilibrium once one is proved: one that survives mistakes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Literal

from pydantic import Field

from solvers.core.profile import Profile
from solvers.engine.algorithm import G
from solvers.engine.background.channel import Channel
from solvers.engine.search import Options, Search


class RefiningOptions(Options):
    refine: Literal["try", "always", "never"] = Field(
        "try",
        description="Once an equilibrium is proved, look for one that is `undominated` or "
        "`sequential`: with a bounded effort, until the deadline, or not at all.",
    )


@dataclass(frozen=True)
class Refinement(Generic[G]):
    """A form's way to do that."""

    # From the first equilibrium, a seed and the nanoseconds allowed. None if there is no way.
    start: Callable[[G, Profile, int, float], Search | None]
    # For a list of equilibria: a function that gives each the claim, if evidence can be found.
    marker: Callable[[G], Callable[[Profile], Profile]]


class OutOfEffort(Exception):
    pass


class Effort:
    """The work that a background task may still do. It is estimated, so that a seed repeats."""

    def __init__(self, nanoseconds: float, channel: Channel) -> None:
        self._left, self._channel = nanoseconds, channel
        self.is_bounded = nanoseconds < math.inf

    def spend(self, nanoseconds: float) -> None:
        """Call before the work. It counts as one step."""
        self._left -= nanoseconds
        if self._left < 0 or not self._channel.step():
            raise OutOfEffort
