"""The equations of the agent form's logit branch (McKelvey and Palfrey, 1998).

Each information set gives a move a weight of exp(λ × what it earns under the beliefs there). Every
move is played, so Bayes' rule gives beliefs everywhere, and the limit is a sequential equilibrium.
Nodes' chances are kept as logarithms, since those off the path fall exponentially (Turocy, 2010).
"""

from typing import Any

import numpy as np

from solvers.bimatrix.algorithms.logit.numbers import Doubles
from solvers.bimatrix.algorithms.logit.system import Vector
from solvers.interrupt import check_cancelled
from solvers.kernels.trees.agents import add_downwards
from solvers.n_player.algorithms.quotient_equations import QuotientEquations
from solvers.n_player.algorithms.symmetries import Quotient
from solvers.trees.agent_payoffs import NodePayoffs, run_on_any_numbers
from solvers.trees.sequences import SequenceForm

_RULED_OUT = -1e100  # the log weight of a node that cannot occur
_SIZE_OF_A_LOG = 10  # errors count as a share of this at least, as those of likely actions do


class AgentEquations(QuotientEquations):
    """`leaf_payoffs` are in these numbers, and no player's differ by more than 1."""

    rare_actions_matter = True

    def __init__(
        self, game: SequenceForm, leaf_payoffs: Vector, quotient: Quotient, numbers: Doubles
    ) -> None:
        super().__init__(quotient, numbers)
        self._game, self._leaf_payoffs = game, leaf_payoffs
        self._members, starts = game.nodes_by_set
        self._starts, self._sets = starts[:-1], np.repeat(range(len(game.sizes)), np.diff(starts))
        self._chances = numbers.of(game.steps(numbers.of(np.ones(game.count))))
        is_zero = self._chances == 0
        self._log_chances = numbers.log(np.where(is_zero, 1, self._chances))
        self._can_occur = game.nodes.along_paths(np.add, is_zero.astype(int))[self._members] == 0

    def linearised(self, logs: Vector) -> tuple[Vector, Vector]:
        check_cancelled()
        game, rows = self._game, self.quotient.representatives
        if logs.dtype == object:
            self.numbers.cost += len(game.nodes) * (game.players + 4 * game.nodes.depth)
        self._mixes = self.numbers.exp(logs)
        steps = self._mixes[game.arrivals] * self._chances
        found = NodePayoffs(game, self._leaf_payoffs, steps, self._node_beliefs(logs))
        return found.expected[rows], found.jacobian(True)[rows]

    def hidden_error(self, error: Vector) -> Any:
        """That in the log beliefs. One that is very low needs little accuracy."""
        game, by_move = self._game, error[self.quotient.classes]
        means = np.add.reduceat((by_move * self._mixes)[game.moves], game.move_starts)
        by_move[game.moves] -= means[game.move_sets]
        by_node = self._summed(by_move[game.arrivals])
        by_node -= np.add.reduceat(by_node * self._beliefs, self._starts)[self._sets]
        return np.abs(by_node / (_SIZE_OF_A_LOG - self._log_weights)).max()

    def _summed(self, by_step: Vector) -> Vector:
        """Along the way to each of the players' nodes."""
        run_on_any_numbers(add_downwards, self._game.nodes.parents, by_step)
        return by_step[self._members]

    def _node_beliefs(self, logs: Vector) -> Vector:
        reach = self._summed(logs[self._game.arrivals] + self._log_chances)
        reach[~self._can_occur] = self.numbers.of(_RULED_OUT)
        self._log_weights = reach - np.maximum.reduceat(reach, self._starts)[self._sets]
        weights = self.numbers.exp(self._log_weights)
        self._beliefs = weights / np.add.reduceat(weights, self._starts)[self._sets]
        beliefs = np.zeros(len(self._game.nodes), logs.dtype)
        beliefs[self._members] = self._can_occur * self._beliefs
        return beliefs
