"""A stage of three or more players, solved through its reduced strategic form."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from solvers.algorithms.n_player.auto import ManyPlayers
from solvers.algorithms.tree.methods import OutOfSteps, behaviour_from
from solvers.games.tree.sequences import SequenceForm
from solvers.proof.general import RADIUS
from solvers.proof.n_player.certificate import Wanted, is_equilibrium
from solvers.proof.n_player.checker import Box
from solvers.proof.tree.nearby import StrategicForm
from solvers.searching.apart.channel import Channel

_FINER = RADIUS**3  # behaviour divides by a set's weight, and values add up on the way to the root


class Solution(NamedTuple):
    """Of a stage. If it is only near an equilibrium: the box, and the radius that will follow."""

    behaviour: list[mpq]
    found_by: str = ""
    box: Box | None = None
    radius: mpq = mpq()


def solve_reduced(
    game: SequenceForm, seed: int, tries: int, channel: Channel, spend: Callable[[int], object]
) -> Solution:
    """It takes up to so many equilibria in the hope of a rational one. Raises InputTooLarge."""
    form = StrategicForm(game)
    sides = form.sides
    search = ManyPlayers(sides, seed, Wanted(_FINER))
    while True:
        before = search.steps
        offers: list[Any] = search.advance(channel.most_steps - channel.steps)
        for flat, found_by, box, _ in offers:
            if isinstance(flat, np.ndarray) or not (box or is_equilibrium(sides, flat)):
                continue
            if not box or (tries := tries - 1) <= 0:
                behaviour = behaviour_from(game, [*map(mpq, form.plan(flat))])
                return Solution(behaviour, found_by, box, form.radius_by(box) if box else mpq())
            search = ManyPlayers(sides, seed + tries, Wanted(_FINER))
            break
        spend(search.last_cost)
        if not channel.step(max(search.steps - before, 1)):
            raise OutOfSteps
