"""From a behaviour near an equilibrium to a pure one, or to one without dominated moves."""

from collections.abc import Iterator
from itertools import count

import numpy as np
from gmpy2 import mpq

from solvers.core.lazy import lazy
from solvers.kernels.arrays import Floats, Ints
from solvers.trees.agent_payoffs import NodePayoffs, counterfactual_reach, set_totals
from solvers.trees.algorithms.agents.dominance import dominators
from solvers.trees.algorithms.lemke import best_moves
from solvers.trees.algorithms.programs import guessed_support
from solvers.trees.judging import evaluate
from solvers.trees.sequences import PARENT, SequenceForm

_TREMBLE, _TIED = 1e-5, 1e-13
_MOST_REPLIES, _NEGLIGIBLE = 4, 1e-12


def _move_values(game: SequenceForm, behaviour: Floats) -> Floats:
    """What each move earns under the beliefs of a behaviour that plays every move."""
    steps = game.steps(behaviour)
    weights = counterfactual_reach(game, steps)
    expected = NodePayoffs(game, game.leaf_payoffs.scaled, steps, weights).expected
    return expected / np.maximum(set_totals(game, weights), 1e-300)


class Rounder:
    """It keeps to moves that are not weakly dominated."""

    def __init__(self, game: SequenceForm) -> None:
        self._game = game

    @lazy
    def _against_even_play(self) -> Floats:
        return _move_values(self._game, self._game.uniform())

    @lazy
    def _dominators(self) -> Ints:
        return dominators(self._game)

    def reply(self, near: Floats) -> Floats:
        """The pure best reply to players who tremble. What is best against even play wins a tie."""
        game = self._game
        values, best = _move_values(game, game.behaviour_of(near + _TREMBLE)), np.zeros(game.count)
        best[game.moves] = values[best_moves(game, -values)][game.move_sets]
        shortfalls = np.where(values > best - _TIED, -self._against_even_play, 1)
        return _pure(game, best_moves(game, shortfalls))

    def fictitious_play(self) -> Iterator[Floats]:
        """From even play. All reply at once, so players who are alike stay so."""
        mean = self._game.uniform()
        for rounds in count(2):
            yield mean
            mean = mean + (self.reply(mean) - mean) / rounds

    def pure_equilibria_near(self, near: Floats) -> Iterator[list[mpq]]:
        """The reply to a behaviour, the reply to that, and so on: those that look like equilibria
        in floats, the last first."""
        replies: dict[bytes, Floats] = {}
        for _ in range(_MOST_REPLIES):
            near = self.reply(near)
            if replies.setdefault(near.tobytes(), near) is not near:
                break
        for behaviour in reversed(replies.values()):
            if evaluate(self._game, behaviour).epsilon < _TIED:
                yield [*map(mpq, behaviour.tolist())]

    def undominated(self, behaviour: Floats) -> Floats:
        """Each dominated move gives its probability to one that dominates it."""
        return np.bincount(self._dominators, behaviour, len(behaviour)).astype(np.float64)

    def prior(self, weights: Floats) -> Floats:
        """For a logit path, which never makes a dominated move likelier than its better."""
        return self._game.behaviour_of(self.undominated(weights) + _NEGLIGIBLE * weights)


def _pure(game: SequenceForm, chosen: Ints) -> Floats:
    behaviour = np.zeros(game.count)
    behaviour[game.roots[:-1]] = behaviour[chosen] = 1
    return behaviour


def with_best_replies_off_plan(game: SequenceForm, behaviour: Floats) -> Floats:
    """Learning leaves any play at the sets that a player's own moves rule out. The agent form needs
    best replies there."""
    is_ruled_out = ~guessed_support(game, behaviour)[game.sets[:, PARENT]]
    replies = _pure(game, best_moves(game, evaluate(game, behaviour).shortfalls))
    moves, changed = game.moves[is_ruled_out[game.move_sets]], behaviour.copy()
    changed[moves] = replies[moves]
    return changed
