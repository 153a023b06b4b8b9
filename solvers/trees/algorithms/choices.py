"""The move to take where only one player of a stage has a choice."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from solvers.core.lazy import lazy
from solvers.kernels.arrays import Floats
from solvers.trees.agent_payoffs import NodePayoffs
from solvers.trees.sequences import SequenceForm
from solvers.trees.subgames import Value


class Chooser:
    """Of moves that tie, it takes the one that `favoured` plays most, and then the best against
    even play. So a voter who expects not to be pivotal still votes as it prefers."""

    def __init__(self, game: SequenceForm, favoured: Sequence[Any] | Floats | None) -> None:
        self._game, self._favoured = game, favoured

    @lazy
    def _merits(self) -> list[tuple[Any, float]]:
        # Rounded, so that the first of two moves with equal prospects is taken on any machine.
        cautious = _against_even_play(self._game).round(12).tolist()
        favoured = [0] * len(cautious) if self._favoured is None else self._favoured
        return [*zip(favoured, cautious, strict=True)]

    def best(self, player: int, first: int, values: list[Value]) -> int:
        own = [value[player] for value in values]
        if own.count(most := max(own)) == 1:
            return own.index(most)
        return self.favourite([first + at for at, value in enumerate(own) if value == most]) - first

    def favourite(self, moves: list[int]) -> int:
        return max(moves, key=self._merits.__getitem__) if len(moves) > 1 else moves[0]


def _against_even_play(game: SequenceForm) -> Floats:
    """What each move earns if all then play evenly, summed over the nodes of its set."""
    steps = game.steps(game.uniform())
    return NodePayoffs(game, game.leaf_payoffs.scaled, steps, np.ones(len(steps))).expected
