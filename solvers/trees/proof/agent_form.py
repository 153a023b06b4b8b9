"""The agent form of a tree (Selten, 1975), in which each information set chooses for itself.

A move's expected payoff is counterfactual: each node of its set counts with the chance that chance
and the other players lead there. If no agent can gain, then by induction from a player's last sets
to its first, no player can. A profile is a behaviour, and an empty sequence is an agent of its own.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gmpy2 import mpq

from solvers.core.lazy import lazy
from solvers.kernels.arrays import Floats
from solvers.n_player.multilinear import supports_of
from solvers.trees.agent_payoffs import NodePayoffs, agents_of, counterfactual_reach, set_totals
from solvers.trees.proof.polynomials import AgentPoint, Steps, Terms, counterfactual_payoffs
from solvers.trees.sequences import SequenceForm
from solvers.trees.sequential import Trembles, node_weights

_ZERO, _ONE = mpq(0), mpq(1)


class AgentForm:
    """A `Multilinear` game."""

    def __init__(self, game: SequenceForm) -> None:
        self.game, self.parts, self.count = game, agents_of(game), game.count
        self._latest: tuple[Any, list[Terms]] = None, []

    @property
    def shape(self) -> list[int]:
        return [part.stop - part.start for part in self.parts]

    @lazy
    def spans(self) -> list[mpq]:
        """The weights of a set's nodes add up to at most 1, and to no more than chance alone gives
        them. Each weighs a difference of payoffs."""
        game = self.game
        chances = node_weights(game, Trembles([_ONE] * game.count, [0] * game.count))[0]
        totals = set_totals(game, np.fromiter(chances, object))
        players = np.repeat(np.arange(game.players), np.diff(game.roots)).tolist()
        return [
            game.leaf_payoffs.bounds[players[part.start]][1] * (min(totals[part.start], 1) or 1)
            for part in agents_of(game)
        ]

    @lazy
    def scales(self) -> Floats:
        """By sequence, its span as a share of its player's."""
        totals = set_totals(self.game, self.game.node_reach(np.ones(self.game.count)))
        return np.where(totals > 1e-300, np.minimum(totals, 1), 1)

    def linearised(self, x: Floats) -> tuple[Floats, Floats]:
        game, steps = self.game, self.game.steps(x)
        found = NodePayoffs(
            game, game.leaf_payoffs.scaled, steps, counterfactual_reach(game, steps)
        )
        jacobian = found.jacobian(False) / np.where(x, x, 1)
        return found.expected / self.scales, jacobian / self.scales[:, None]

    def at(self, flat: Sequence[mpq]) -> AgentPoint:
        supports = supports_of(self, flat)
        if self._latest[0] != supports:
            self._latest = supports, self.polynomials(flat)
        return AgentPoint(self, flat, supports, self._latest[1])

    def polynomials(self, flat: Sequence[mpq]) -> list[Terms]:
        """They hold at every profile that has this one's support."""
        steps = self.steps_on_support(flat)
        return counterfactual_payoffs(self.game, steps, steps, [True] * len(self.game.nodes))

    def steps_on_support(self, flat: Sequence[mpq]) -> Steps:
        behaviour = flat[: self.game.count]
        monomials = [(move,) if 0 < share < 1 else () for move, share in enumerate(behaviour)]
        constants = self.game.exact_steps([_ONE if share else _ZERO for share in behaviour])
        return Steps(constants, [monomials[move] for move in self.game.arrivals.tolist()])
