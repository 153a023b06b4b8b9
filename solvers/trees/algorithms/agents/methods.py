"""The ways to solve a stage of three or more players: learning, and logit paths."""

from itertools import count

import numpy as np

from solvers.core.candidate import Candidate
from solvers.core.lazy import lazy
from solvers.kernels.arrays import Floats
from solvers.n_player.certificate import Requirements
from solvers.trees.algorithms.agents.exact_methods import ExactMethods
from solvers.trees.algorithms.agents.finish import MOST_FOR_NEWTON, NewtonFinisher
from solvers.trees.algorithms.agents.paths import follow, step_cost
from solvers.trees.algorithms.agents.rounding import (
    with_best_replies_off_plan,
)
from solvers.trees.algorithms.cfr import Cfr
from solvers.trees.algorithms.learning import Work
from solvers.trees.judging import evaluate

_EVEN_ROUNDS, _FIRST_ROUNDS, _TRIAL_ROUNDS = 16, 6, 100
_NEWTON_BELOW = 1e-2  # ε
_PRIOR_FLOOR = 1e-3  # a path needs every move played


class AgentMethods(ExactMethods):
    @lazy
    def _finisher(self) -> NewtonFinisher:
        return NewtonFinisher(self.game, Requirements())

    def warm_start(self, prior: Floats) -> Work:
        yield from self._finished(with_best_replies_off_plan(self.game, prior), "prior")
        yield from self._pure(prior, "prior")
        if self.game.count <= MOST_FOR_NEWTON:
            yield from self._path(self.game.behaviour_of(prior + _PRIOR_FLOOR))

    def even_start(self) -> Work:
        """CFR lets the players learn in turn, and so may end where like players play unlike."""
        for rounds, mean in zip(
            range(_EVEN_ROUNDS + 1), self._rounder.fictitious_play(), strict=False
        ):
            self._count(1)
            if rounds % (_EVEN_ROUNDS // 2) == 0:
                yield from self._pure(mean, "learning")

    def continued_cfr(self) -> Work:
        """One run of CFR, which is rounded and checked whenever its rounds have doubled."""
        while True:
            yield from self._learn(self.learner, max(2 * self.learner.steps, _FIRST_ROUNDS), False)
            self._keep(self.learner)
            yield from self._rounded(self.learner)

    def restarted_cfr(self) -> Work:
        """With three players, CFR converges from some starts and cycles from others."""
        for trial in count():
            learner, earlier = Cfr(self.game, self._random(1, trial, sharpness=8)), 2.0
            yield from self._learn(learner, _TRIAL_ROUNDS, True)
            while learner.epsilon < earlier / 2:
                earlier = learner.epsilon
                yield from self._rounded(learner)
                yield from self._learn(learner, 4 * learner.steps, True)

    def restarted_paths(self) -> Work:
        for trial in count():
            yield from self._path(self._rounder.prior(self._random(2, trial, sharpness=1)))

    def _path(self, prior: Floats) -> Work:
        for point in follow(self.game, prior):
            self._count(1)
            yield step_cost(self.game)
            if point:
                near = np.exp(point.logs)
                epsilon = evaluate(self.game, near).epsilon
                self._show_if_better(Candidate(near.copy(), "logit"), epsilon)
                yield from self._pure(near, "logit")
                yield from self._finished(near, "logit")

    def _rounded(self, learner: Cfr) -> Work:
        yield from self._pure(learner.best, "cfr")
        if learner.epsilon < _NEWTON_BELOW:
            near = with_best_replies_off_plan(self.game, learner.best)
            yield from self._finished(self._rounder.undominated(near), "cfr")

    def _pure(self, near: Floats, name: str) -> Work:
        for behaviour in self._rounder.pure_equilibria_near(near):
            yield from self._exactly(behaviour, name)
        yield 500_000 + 150 * len(self.game.nodes)

    def _finished(self, near: Floats, name: str) -> Work:
        if proof := self._finisher.proof_near(near):
            yield Candidate(proof.flat, name, proof.box)
        is_dense = self.game.count <= MOST_FOR_NEWTON
        yield 2 * step_cost(self.game) if is_dense else 3000 * len(self.game.nodes)
