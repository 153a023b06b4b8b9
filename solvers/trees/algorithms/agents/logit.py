"""`logit` on a tree: the principal branch of the agent form's quantal response equilibria."""

import math
from functools import partial

import numpy as np
from gmpy2 import mpfr, mpq

from solvers.bimatrix.algorithms.logit.following import LOST_HERE, NAME, BranchSearch, Follower
from solvers.bimatrix.algorithms.logit.numbers import Doubles
from solvers.core.candidate import Candidate
from solvers.core.errors import InputTooLarge
from solvers.engine.background.channel import BackgroundTask, Channel
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats
from solvers.n_player.algorithms.symmetries import Quotient, alike_actions
from solvers.n_player.certificate import Requirements
from solvers.trees.agent_form import agents_of
from solvers.trees.algorithms.agents.equations import AgentEquations
from solvers.trees.algorithms.agents.limit import TrembleFinder
from solvers.trees.algorithms.agents.paths import near_limit
from solvers.trees.algorithms.agents.rounding import NewtonFinisher
from solvers.trees.game import Tree, sequence_form
from solvers.trees.sequences import SequenceForm
from solvers.trees.sequential import Trembles, assessments

_MOST_ACTIONS, _MOST_ON_THREAD = 3000, 600  # every step solves dense systems of this size
_FIRST_TRY, _LAST_TRY = 1e7, 1e13  # λ, for a range of 1 in the payoffs of the player with the least
_NEAR = 1e-3


def check_size(tree: Tree) -> None:
    if (actions := len(sequence_form(tree).moves)) > _MOST_ACTIONS:
        raise InputTooLarge(
            f"logit takes a tree of up to {_MOST_ACTIONS} actions in all its information sets, "
            f"and this has {actions}; use auto"
        )


class TreeLogit(BranchSearch):
    def fits_a_thread(self) -> bool:
        return sequence_form(self._game).count <= _MOST_ON_THREAD

    def task(self) -> BackgroundTask:
        return partial(_follow, self._game, self._target)

    def conclude(self, has_arrived: bool) -> None:
        self.exhausted, self._has_arrived = True, has_arrived
        self._remark = self._remark if has_arrived else LOST_HERE


def _follow(tree: Tree, target: float | None, channel: Channel) -> bool:
    """True if it has arrived at the target."""
    game = sequence_form(tree)
    if not len(game.moves):
        channel.offer(Candidate([mpq(1)] * game.count, NAME))
        return True
    follower = _TreeFollower(game, target, channel)
    if not (has_arrived := follower.run()):
        follower.offer_point()
    return has_arrived


class _CommonUnits:
    """λ multiplies payoffs as they were given, so all players' are scaled alike."""

    def __init__(self, game: SequenceForm) -> None:
        self._game, agents = game, agents_of(game)
        self.quotient = Quotient(agents, alike_actions(agents, partial(_move_values, game)))
        numbers = {*game.leaf_payoffs.exact.flat}
        self.per_unit = math.lcm(*(int(number.denominator) for number in numbers))
        self.per_unit *= math.lcm(*(int(chance.denominator) for chance in {*game.exact_chances}))
        self.spans = [span for _, span in game.leaf_payoffs.bounds]
        self.scale = int(max(self.spans) * self.per_unit)

    def equations(self, numbers: Doubles) -> AgentEquations:
        payoffs = self._game.leaf_payoffs
        lows = np.array([low for low, _ in payoffs.bounds], object)
        check_cancelled()
        scaled = numbers.of((payoffs.exact - lows) / max(self.spans))
        return AgentEquations(self._game, scaled, self.quotient, numbers)


def _move_values(game: SequenceForm, behaviour: list[mpq]) -> list[mpq]:
    values = [mpq()] * game.count
    found = assessments(game, Trembles(behaviour, [0] * game.count))
    for first, one in zip(game.firsts.tolist(), found, strict=True):
        if one:
            values[first : first + len(one.values)] = one.values
    return values


class _TreeFollower(Follower[Floats]):
    def __init__(self, game: SequenceForm, target: float | None, channel: Channel) -> None:
        units = _CommonUnits(game)
        super().__init__(units, _CommonUnits.equations, target, channel)
        self._game, self._quotient = game, units.quotient
        self._finisher = NewtonFinisher(game, Requirements(stays_near=True))
        unit = mpfr(max(units.spans) / min(units.spans))
        self._try_at, self._last_try = _FIRST_TRY * unit, _LAST_TRY * unit

    def strategies(self) -> Floats:
        return self._quotient.lifted(self.branch.mixes())

    def may_go_on(self) -> bool:
        return self._try_at < self._last_try

    def try_limit(self) -> bool:
        if self.branch.point.precision > self._try_at:
            self._try_at *= 30
            point = near_limit(self.branch, self._quotient)
            if trembles := TrembleFinder(self._game, stays_near=True).trembles_near(point):
                self._offer_if_near(Candidate(trembles.limit(), NAME, trembles))
            if proof := self._finisher.proof_near(self.strategies()):
                self._offer_if_near(Candidate(proof.flat, NAME, proof.box))
        elif self.has_doubled():
            self.offer_point()
        return False

    def _offer_if_near(self, end: Candidate) -> None:
        if np.abs(np.array(end.strategies, np.float64) - self.strategies()).max() < _NEAR:
            self.channel.offer(end)
