"""The ways to solve a stage of three or more players: learning, and logit paths."""

from collections.abc import Generator
from itertools import chain, count, islice

import numpy as np
from gmpy2 import mpq

from solvers.core.candidate import Candidate
from solvers.core.lazy import lazy
from solvers.engine.search import seeded
from solvers.kernels.arrays import Floats
from solvers.n_player.certificate import Requirements
from solvers.trees.agent_form import set_totals
from solvers.trees.algorithms.agents.paths import follow, step_cost
from solvers.trees.algorithms.agents.rounding import (
    NewtonFinisher,
    fictitious_play,
    move_values,
    pure_equilibria_near,
    pure_reply,
    with_best_replies_off_plan,
)
from solvers.trees.algorithms.best_replies import replies_in_turn
from solvers.trees.algorithms.cfr import Cfr
from solvers.trees.algorithms.learning import Learning, Watchers, Work
from solvers.trees.algorithms.methods import Methods
from solvers.trees.checker import behaviour_in, regrets_of
from solvers.trees.judging import evaluate
from solvers.trees.subgames import restricted_to

MOST_FOR_NEWTON = 1500  # sequences; a dense solve cannot be interrupted
_FIRST_ROUNDS, _TRIAL_ROUNDS = 6, 100
_MOST_ROUNDS = 10  # of exact replies
_NEWTON_BELOW = 1e-2  # ε
_PRIOR_FLOOR = 1e-3  # a path needs every move played


class AgentMethods(Learning):
    @lazy
    def _finisher(self) -> NewtonFinisher:
        return NewtonFinisher(self.game, Requirements())

    @lazy
    def _cautious(self) -> Floats:
        return move_values(self.game, self.game.uniform())

    @lazy
    def _refuted(self) -> set[tuple[mpq, ...]]:
        return set()

    def warm_start(self, prior: Floats) -> Work:
        yield from self._finished(with_best_replies_off_plan(self.game, prior), "prior")
        if self.game.count <= MOST_FOR_NEWTON:
            yield from self._path(self.game.behaviour_of(prior + _PRIOR_FLOOR))

    def even_start(self) -> Work:
        """CFR lets the players learn in turn, and so may end where like players play unlike."""
        for rounds, mean in enumerate(islice(fictitious_play(self.game, self._cautious), 17)):
            self._count(1)
            if rounds % 8 == 0:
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
            yield from self._path(self._random(2, trial, sharpness=1))

    def exact_pairs(self) -> Work:
        """For games that turn on digits which floats do not hold. A player who gains and one other
        solve their own game in rationals, while the rest keep their play; and so on."""
        game = self.game
        for trial in count():
            rng = seeded(self._seed, 4, trial)
            near = self._random(5, trial, sharpness=8) if trial % 2 else self.learner.best
            behaviour = pure_reply(game, near, self._cautious)
            for _ in range(_MOST_ROUNDS):
                gainers = np.flatnonzero([one.gain for one in regrets_of(game, behaviour)])
                if not len(gainers):
                    yield Candidate(behaviour, "lemke")
                    break
                gainer = int(rng.choice(gainers))
                partner = (gainer + int(rng.integers(1, game.players))) % game.players
                behaviour = yield from self._solved_by(sorted((gainer, partner)), behaviour)

    def _solved_by(
        self, players: list[int], behaviour: list[mpq]
    ) -> Generator[int, None, list[mpq]]:
        """Play stays as it is at the sets that the others rule out."""
        pair, moves = restricted_to(self.game, players, behaviour)
        near = np.array(behaviour_in(pair, moves, behaviour), np.float64)
        methods = Methods(pair, self._seed, near, Watchers(self._channel, self._show, self._keep))
        yield 1_000_000 + 5000 * len(pair.nodes)
        for outcome in methods.exact_path():
            if isinstance(outcome, Candidate):
                break
            yield outcome
        can_occur = set_totals(pair, pair.node_reach(np.ones(pair.count))) > 0
        changed = behaviour.copy()
        for move, whole in zip(pair.moves.tolist(), moves.tolist(), strict=True):
            changed[whole] = outcome.strategies[move] if can_occur[move] else behaviour[whole]
        return changed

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
            yield from self._finished(with_best_replies_off_plan(self.game, learner.best), "cfr")

    def _pure(self, near: Floats, name: str) -> Work:
        for behaviour in pure_equilibria_near(self.game, near, self._cautious):
            yield from self._exactly(behaviour, name)
        yield 500_000 + 150 * len(self.game.nodes)

    def _exactly(self, behaviour: list[mpq], name: str) -> Work:
        """If it is an equilibrium only up to rounding, exact replies often lead to a true one."""
        for one in chain([behaviour], islice(replies_in_turn(self.game, behaviour), _MOST_ROUNDS)):
            if (key := tuple(one)) in self._refuted:
                return
            if not any(regrets.gain for regrets in regrets_of(self.game, one)):
                yield Candidate(one, name)
                return
            self._refuted.add(key)
            yield 200_000 + 2000 * len(self.game.nodes)

    def _finished(self, near: Floats, name: str) -> Work:
        if self.game.count <= MOST_FOR_NEWTON:
            if proof := self._finisher.proof_near(near):
                yield Candidate(proof.flat, name, proof.box)
            yield 2 * step_cost(self.game)
