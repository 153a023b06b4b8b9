"""A stage of three or more players, solved through its reduced strategic form."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from solvers.core.candidate import RADIUS
from solvers.engine.background.channel import Channel
from solvers.n_player.algorithms.auto import NPlayerAuto
from solvers.n_player.certificate import Requirements, is_equilibrium
from solvers.n_player.checker import Box
from solvers.trees.algorithms.methods import OutOfSteps, behaviour_from
from solvers.trees.proof.nearby import StrategicForm
from solvers.trees.sequences import SequenceForm

# The error grows: behaviour divides by a set's weight, and values add up on the way to the root.
_FINE_RADIUS = RADIUS**3


class Solution(NamedTuple):
    """A stage's equilibrium. If it is approximate, also its box and the radius that this proves."""

    behaviour: list[mpq]
    found_by: str = ""
    box: Box | None = None
    radius: mpq = mpq()


def solve_strategic_form(
    game: SequenceForm, seed: int, tries: int, channel: Channel, spend: Callable[[int], object]
) -> Solution:
    """Find up to `tries` equilibria, in the hope of a rational one. Raises InputTooLarge."""
    form = StrategicForm(game)
    tensors = form.tensors
    search = NPlayerAuto(tensors, seed, Requirements(_FINE_RADIUS))
    while True:
        before = search.steps
        candidates = search.advance(channel.most_steps - channel.steps)
        for flat, found_by, box in candidates:
            if isinstance(flat, np.ndarray) or not (box or is_equilibrium(tensors, flat)):
                continue
            if not box or (tries := tries - 1) <= 0:
                behaviour = behaviour_from(game, [*map(mpq, form.realization_plan(flat))])
                return Solution(behaviour, found_by, box, form.proved_radius(box) if box else mpq())
            search = NPlayerAuto(tensors, seed + tries, Requirements(_FINE_RADIUS))
            break
        spend(search.last_cost)
        if not channel.step(max(search.steps - before, 1)):
            raise OutOfSteps
