"""The ways to solve a stage of three or more players that see every digit of its payoffs."""

from collections.abc import Generator
from itertools import chain, count, islice

import numpy as np
from gmpy2 import mpq

from solvers.core.candidate import Candidate
from solvers.core.lazy import lazy
from solvers.engine.search import seeded
from solvers.trees.agent_payoffs import set_totals
from solvers.trees.algorithms.agents.rounding import (
    Rounder,
)
from solvers.trees.algorithms.best_replies import replies_in_turn
from solvers.trees.algorithms.learning import Learning, Watchers, Work
from solvers.trees.algorithms.methods import Methods
from solvers.trees.checker import behaviour_in, regrets_of
from solvers.trees.subgames import restricted_to

_MOST_ROUNDS = 10  # of replies, or of pairs, from one start


class ExactMethods(Learning):
    @lazy
    def _rounder(self) -> Rounder:
        return Rounder(self.game)

    @lazy
    def _refuted(self) -> set[tuple[mpq, ...]]:
        return set()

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

    def exact_pairs(self) -> Work:
        """A player who gains and one other solve their own game, while the rest keep their play;
        and so on."""
        game = self.game
        for trial in count():
            rng = seeded(self._seed, 4, trial)
            near = self._random(5, trial, sharpness=8) if trial % 2 else self.learner.best
            behaviour = [*map(mpq, self._rounder.reply(near).tolist())]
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
        path = methods.exact_path()
        while not isinstance(outcome := next(path), Candidate):
            yield outcome
        can_occur = set_totals(pair, pair.node_reach(np.ones(pair.count))) > 0
        changed = behaviour.copy()
        for move, whole in zip(pair.moves.tolist(), moves.tolist(), strict=True):
            changed[whole] = outcome.strategies[move] if can_occur[move] else behaviour[whole]
        return changed
