"""What each move earns when every information set chooses for itself, in floats of any length."""

from itertools import pairwise
from typing import Any

import numpy as np

from solvers.kernels.arrays import Floats
from solvers.kernels.trees.agents import (
    add_expected_payoffs,
    add_jacobian,
    fill_counterfactual_reach,
)
from solvers.kernels.trees.subgames import average_upwards
from solvers.trees.sequences import SequenceForm


def agents_of(game: SequenceForm) -> list[slice]:
    starts = np.union1d(game.roots, game.firsts).tolist()
    return [slice(*pair) for pair in pairwise(starts)]


def run_on_any_numbers(kernel: Any, *arguments: np.ndarray) -> None:
    """As plain Python, if the last array holds objects."""
    (kernel.__wrapped__ if arguments[-1].dtype == object else kernel)(*arguments)


class NodePayoffs:
    """The agents' payoffs, given the probability of the step to each node and each node's weight in
    its set. The numbers are floats, or any others in arrays of objects."""

    def __init__(
        self, game: SequenceForm, leaf_payoffs: np.ndarray, steps: np.ndarray, weights: np.ndarray
    ) -> None:
        nodes, self._steps, self._weights = game.nodes, steps, weights
        self._tree = nodes.parents, game.arrivals, nodes.movers
        self._values = np.zeros((len(nodes), game.players), steps.dtype)
        self._values[nodes.leaves] = leaf_payoffs
        run_on_any_numbers(average_upwards, nodes.parents, steps, self._values)
        self.expected = np.zeros(game.count, steps.dtype)
        run_on_any_numbers(add_expected_payoffs, *self._tree, weights, self._values, self.expected)

    def jacobian(self, weights_are_beliefs: bool) -> np.ndarray:
        """In the log probabilities."""
        jacobian = np.zeros((len(self.expected),) * 2, self.expected.dtype)
        baseline = self.expected if weights_are_beliefs else np.zeros_like(self.expected)
        numbers = self._steps, self._weights, self._values, baseline, jacobian
        run_on_any_numbers(add_jacobian, *self._tree, *numbers)
        return jacobian


def counterfactual_reach(game: SequenceForm, steps: Floats) -> Floats:
    nodes = game.nodes
    scratch, weights = np.ones((len(nodes), game.players)), np.empty(len(nodes))
    fill_counterfactual_reach(nodes.parents, nodes.movers, steps, scratch, weights)
    return weights


def set_totals(game: SequenceForm, weights: np.ndarray) -> np.ndarray:
    """By sequence, the sum over the nodes of its last move's set. An empty sequence has 1."""
    members, starts = game.nodes_by_set
    totals = np.ones(game.count, weights.dtype)
    if len(members):
        totals[game.moves] = np.add.reduceat(weights[members], starts[:-1])[game.move_sets]
    return totals
