"""From a behaviour near an equilibrium to a proved one."""

from collections.abc import Iterator
from itertools import count

import numpy as np
from gmpy2 import mpq

from solvers.kernels.arrays import Floats, Ints
from solvers.n_player.algorithms.polish import polished
from solvers.n_player.certificate import Proof, Requirements, prove
from solvers.trees.agent_form import AgentForm, NodePayoffs, counterfactual_reach, set_totals
from solvers.trees.algorithms.lemke import best_moves
from solvers.trees.algorithms.programs import guessed_support
from solvers.trees.judging import evaluate
from solvers.trees.sequences import PARENT, SequenceForm

_TREMBLE, _TIED = 1e-5, 1e-13
_MOST_REPLIES = 4


def move_values(game: SequenceForm, behaviour: Floats) -> Floats:
    """What each move earns under the beliefs of a behaviour that plays every move."""
    steps = game.steps(behaviour)
    weights = counterfactual_reach(game, steps)
    expected = NodePayoffs(game, game.leaf_payoffs.scaled, steps, weights).expected
    return expected / np.maximum(set_totals(game, weights), 1e-300)


def _reply(game: SequenceForm, near: Floats, cautious: Floats) -> Floats:
    """The pure best reply to players who tremble. `cautious` breaks ties, and is what each move
    earns against even play. So no move of it is weakly dominated."""
    values = move_values(game, game.behaviour_of(near + _TREMBLE))
    best = np.zeros(game.count)
    best[game.moves] = values[best_moves(game, -values)][game.move_sets]
    return _pure(game, best_moves(game, np.where(values > best - _TIED, -cautious, 1)))


def pure_reply(game: SequenceForm, near: Floats, cautious: Floats) -> list[mpq]:
    return [*map(mpq, _reply(game, near, cautious).tolist())]


def fictitious_play(game: SequenceForm, cautious: Floats) -> Iterator[Floats]:
    """From even play. All reply at once, so players who are alike stay so."""
    mean = game.uniform()
    for rounds in count(2):
        yield mean
        mean = mean + (_reply(game, mean, cautious) - mean) / rounds


def pure_equilibria_near(game: SequenceForm, near: Floats, cautious: Floats) -> Iterator[list[mpq]]:
    """The reply to a behaviour, the reply to that, and so on: those that look like equilibria in
    floats, the last first."""
    replies: dict[bytes, Floats] = {}
    for _ in range(_MOST_REPLIES):
        near = _reply(game, near, cautious)
        if replies.setdefault(near.tobytes(), near) is not near:
            break
    for behaviour in reversed(replies.values()):
        if evaluate(game, behaviour).epsilon < _TIED:
            yield [*map(mpq, behaviour.tolist())]


def _pure(game: SequenceForm, chosen: Ints) -> Floats:
    behaviour = np.zeros(game.count)
    behaviour[game.roots[:-1]] = behaviour[chosen] = 1
    return behaviour


class NewtonFinisher:
    """Newton's method on the agent form, and then a certificate. It tries each point once."""

    def __init__(self, game: SequenceForm, requirements: Requirements) -> None:
        self._form, self._requirements, self._tried = AgentForm(game), requirements, set[bytes]()

    def proof_near(self, behaviour: Floats) -> Proof | None:
        point = polished(self._form, behaviour)
        if point is None or (key := point.round(7).tobytes()) in self._tried:
            return None
        self._tried.add(key)
        return prove(self._form, point, self._requirements)


def with_best_replies_off_plan(game: SequenceForm, behaviour: Floats) -> Floats:
    """Learning leaves any play at the sets that a player's own moves rule out. The agent form needs
    best replies there."""
    is_ruled_out = ~guessed_support(game, behaviour)[game.sets[:, PARENT]]
    replies = _pure(game, best_moves(game, evaluate(game, behaviour).shortfalls))
    moves, changed = game.moves[is_ruled_out[game.move_sets]], behaviour.copy()
    changed[moves] = replies[moves]
    return changed
