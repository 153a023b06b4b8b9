"""What the box test, and the search for a box, need of a game.

Each *agent* chooses a mix, and every expected payoff is linear in each other agent's mix. In a game
of many players the agents are the players. In a tree they are the information sets. A profile is
flat: every agent's probabilities, end to end.
"""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

import numpy as np
from gmpy2 import mpq

from solvers.kernels.arrays import Floats
from solvers.n_player.ideals import Polynomial

Direction = dict[int, mpq]  # how each probability moves with one unknown
Tie = tuple[int, int, int]  # an agent, and two of its actions


class Point(Protocol):
    """A rational profile. A tie's *gap* is what its first action earns more than its second."""

    supports: list[list[int]]

    def expected_payoffs(self, agent: int) -> tuple[Sequence[Any], int]:
        """Each action's numerator, and the denominator."""

    def gaps(self, ties: list[Tie]) -> Floats:
        """Each over its agent's span."""

    def tie_equations(self, ties: list[Tie], directions: list[Direction]) -> np.ndarray:
        """Exactly: each tie's gap, and then its row of the Jacobian, over its agent's span."""

    def gap_polynomials(self, flat: list[Polynomial]) -> Callable[[Tie], Polynomial] | None:
        """Positive multiples of the gaps, at a profile with this support. None if too long."""


class Multilinear(Protocol):
    parts: list[slice]  # each agent's places in a profile
    count: int

    @property
    def shape(self) -> Sequence[int]:
        """Each agent's number of actions."""

    @property
    def spans(self) -> list[mpq]:
        """For each agent, a positive bound on its gaps at every profile."""

    def linearised(self, x: Floats) -> tuple[Floats, Floats]:
        """Each action's expected payoff over its agent's span, but for a term that the agent's
        actions share; and the Jacobian of those in the probabilities that are not zero."""

    def at(self, flat: Sequence[mpq]) -> Point: ...


def supports_of(game: Multilinear, flat: Sequence[mpq]) -> list[list[int]]:
    mixes = [flat[part] for part in game.parts]
    if any(sum(mix) != 1 or min(mix) < 0 for mix in mixes):
        raise ArithmeticError("a player's probabilities are no distribution")
    return [[at for at, share in enumerate(mix) if share] for mix in mixes]
