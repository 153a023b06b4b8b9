"""A stage of three or more players, solved through its reduced strategic form."""

from collections.abc import Callable
from typing import Any

import numpy as np
from gmpy2 import mpq

from solvers.algorithms.n_player.auto import ManyPlayers
from solvers.algorithms.tree.methods import OutOfSteps, behaviour_from
from solvers.games.limits import Limits
from solvers.games.n_player.sides import Sides
from solvers.games.tree.sequences import SequenceForm
from solvers.games.tree.strategic import Reduced
from solvers.proof.general import Offer
from solvers.proof.n_player.certificate import RADIUS, Wanted, is_equilibrium
from solvers.proof.tree.nearby import radius_of_behaviour
from solvers.searching.apart.channel import Channel

_SOLVABLE = Limits(max_cells=6_250_000)
_FINER = RADIUS**3  # behaviour divides by a set's weight, and values add up on the way to the root


def solve_reduced(
    game: SequenceForm, seed: int, tries: int, channel: Channel, spend: Callable[[int], object]
) -> Offer:
    """It takes up to so many equilibria in the hope of a rational one. Raises InputTooLarge."""
    reduced = Reduced(game, _SOLVABLE)
    sides = Sides(reduced.stacked())
    search = ManyPlayers(sides, seed, Wanted(_FINER))
    while True:
        before = search.steps
        offers: list[Any] = search.advance(channel.most_steps - channel.steps)
        for flat, found_by, radius, *_ in offers:
            if isinstance(flat, np.ndarray) or not (radius or is_equilibrium(sides, flat)):
                continue
            plan = reduced.plan([flat[part] for part in sides.parts])
            if not radius or (tries := tries - 1) <= 0:
                spread = radius and radius_of_behaviour(game, plan, radius * max(sides.shape))
                return Offer(behaviour_from(game, [*map(mpq, plan)]), found_by, spread)
            search = ManyPlayers(sides, seed + tries, Wanted(_FINER))
            break
        spend(search.last_cost)
        if not channel.step(max(search.steps - before, 1)):
            raise OutOfSteps
