"""`logit` on a tree: the principal branch of the agent form's quantal response equilibria."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product

import numpy as np
from gmpy2 import mpq

from solvers.bimatrix.algorithms.logit.following import NAME
from solvers.bimatrix.algorithms.logit.numbers import Doubles
from solvers.core.candidate import Candidate
from solvers.core.errors import InputTooLarge
from solvers.engine.background.channel import BackgroundTask, Channel
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats
from solvers.n_player.algorithms.logit_limit import LimitFollower, LimitSearch
from solvers.n_player.algorithms.symmetries import Quotient, alike_actions
from solvers.n_player.certificate import Requirements
from solvers.trees.agent_payoffs import agents_of
from solvers.trees.algorithms.agents.equations import AgentEquations
from solvers.trees.algorithms.agents.finish import NewtonFinisher
from solvers.trees.algorithms.agents.limit import TrembleFinder
from solvers.trees.algorithms.agents.paths import near_limit
from solvers.trees.game import Tree, sequence_form
from solvers.trees.sequences import SequenceForm
from solvers.trees.sequential import Trembles, assessments

_MOST_ACTIONS, _MOST_ON_THREAD = 3000, 600  # every step solves dense systems of this size
_SAME = 1e-9  # of two probabilities


def check_size(tree: Tree) -> None:
    if (actions := len(sequence_form(tree).moves)) > _MOST_ACTIONS:
        raise InputTooLarge(
            f"logit takes a tree of up to {_MOST_ACTIONS} actions in all its information sets, "
            f"and this has {actions}; use auto"
        )


class TreeLogit(LimitSearch):
    def fits_a_thread(self) -> bool:
        return sequence_form(self._game).count <= _MOST_ON_THREAD

    def task(self) -> BackgroundTask:
        return partial(_follow, self._game, self._target)


def _follow(tree: Tree, target: float | None, channel: Channel) -> str | None:
    game = sequence_form(tree)
    if len(game.moves):
        return _TreeFollower(game, target, channel).follow()
    channel.offer(Candidate([mpq(1)] * game.count, NAME))
    return None


class _CommonUnits:
    """λ multiplies payoffs as they were given, so all players' are scaled alike."""

    def __init__(self, game: SequenceForm) -> None:
        self._game, agents = game, agents_of(game)
        self.quotient = Quotient(agents, alike_actions(agents, partial(_move_values, game)))
        numbers = {*game.leaf_payoffs.exact.flat}
        self.per_unit = math.lcm(*(int(number.denominator) for number in numbers))
        self.per_unit *= math.lcm(*(int(chance.denominator) for chance in {*game.exact_chances}))
        self.greatest = [int(span * self.per_unit) for _, span in game.leaf_payoffs.bounds]
        self.scale = max(self.greatest)

    def equations(self, numbers: Doubles) -> AgentEquations:
        payoffs = self._game.leaf_payoffs
        lows = np.array([low for low, _ in payoffs.bounds], object)
        check_cancelled()
        scaled = numbers.of((payoffs.exact - lows) / mpq(self.scale, self.per_unit))
        return AgentEquations(self._game, scaled, self.quotient, numbers)


def _move_values(game: SequenceForm, behaviour: list[mpq]) -> list[mpq]:
    values = [mpq()] * game.count
    found = assessments(game, Trembles(behaviour, [0] * game.count))
    for first, one in zip(game.firsts.tolist(), found, strict=True):
        if one:
            values[first : first + len(one.values)] = one.values
    return values


class _TreeFollower(LimitFollower):
    def __init__(self, game: SequenceForm, target: float | None, channel: Channel) -> None:
        super().__init__(_CommonUnits(game), _CommonUnits.equations, target, channel)
        self._game = game

    def ends_near(self, starts: Sequence[Floats]) -> Iterator[Candidate]:
        """Simple fractions make better trembles, so those are tried for a limit that they keep."""
        game, point = self._game, near_limit(self.branch, self.quotient)
        for start, stays_near in product(starts, (False, True)):
            trembles = TrembleFinder(game, stays_near).trembles_near(point, start)
            limit = trembles.limit() if trembles else None
            if limit and (stays_near or np.abs(np.array(limit, float) - start).max() < _SAME):
                yield Candidate(limit, NAME, trembles)
        finisher = NewtonFinisher(game, Requirements(stays_near=True))
        for proof in filter(None, map(finisher.proof_near, starts)):
            yield Candidate(proof.flat, NAME, proof.box)
