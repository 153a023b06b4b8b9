"""Regret matching, which lowers ε within milliseconds on a game of any size.

It converges in constant-sum games, and often in games that are nearly so. Elsewhere it stalls, and
`auto` then gives its turns to others.
"""

import numpy as np

from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.pivoting.approach import SLACK_SCALE, Approach, candidate_if_best
from solvers.bimatrix.pivoting.near_miss import Regrets, factoring_cost, likely_support
from solvers.core.payoffs import Payoffs
from solvers.kernels.arrays import aligned_zeros, new_record
from solvers.kernels.learning.compact import compact_width, new_compact, write_rows
from solvers.kernels.learning.regret import (
    KEPT_EXPECTED,
    KEPT_MIX,
    LEARNING_FIELDS,
    MIX,
    VECTORS,
    Learner,
    match_regrets,
)
from solvers.linalg.piecemeal import Pieces, row_blocks

# Measuring a profile takes as long as some ten rounds, so small gains are saved up.
_WORTH_OFFERING = ((0.3, 0), (0.8, 25), (1, 200))  # of the last ε offered, after so many rounds
_WORTH_FINISHING = 0.4  # of the ε at which that was last tried
_FIRST_FINISH = 2e-3
_ROUNDS_PER_PIVOT = 8


class Learning(Approach):
    name = "regret-matching"
    saved = (*Approach.saved, "row_vectors", "column_vectors", "state", "offered", "finished")

    def __init__(self, game: Game, seed: int) -> None:
        super().__init__(game, seed)
        self.learners = [_new_learner(payoffs) for payoffs in players(game)]
        self.row_vectors, self.column_vectors = (learner.vectors for learner in self.learners)
        self.state = new_record(LEARNING_FIELDS)
        self.state["epsilon"] = np.inf
        self.offered, self.finished = (np.inf, 0), _FIRST_FINISH / _WORTH_FINISHING

    def set_up(self) -> Pieces[None]:
        self.deviations: list[float] = []
        for learner, payoffs in zip(self.learners, players(self._game), strict=True):
            scaled, squares = payoffs.scaled[:, : payoffs.actions], 0.0
            for rows in row_blocks(len(scaled), 2000 * payoffs.actions):
                centred = np.empty(scaled[rows].shape, np.float32)
                np.subtract(scaled[rows], scaled[rows].mean(axis=1, keepdims=True), out=centred)
                write_rows(learner.payoffs, rows.start, centred)
                squares += float(np.vdot(centred, centred))
                yield 3 * centred.size
            self.deviations.append(max((squares / scaled.size) ** 0.5, 1e-9))

    def approach(self) -> list[PairCandidate]:
        row, column = self.learners
        match_regrets(row, column, self.state, self.meter)
        epsilon, rounds = float(self.state["epsilon"]), int(self.state["rounds"])
        if epsilon < _WORTH_FINISHING * self.finished:
            self._try_to_finish(epsilon, rounds)
        last_epsilon, last_rounds = self.offered
        if not any(
            epsilon < share * last_epsilon and rounds >= last_rounds + wait
            for share, wait in _WORTH_OFFERING
        ):
            return []
        self.offered = epsilon, rounds
        kept = [learner.vectors[KEPT_MIX] for learner in self.learners]
        return candidate_if_best(self._game, self.meter, kept, self.name, epsilon)

    def _try_to_finish(self, epsilon: float, rounds: int) -> None:
        """Begin a finish, if that would cost less than the learning has so far."""
        regrets = []
        for learner, count, deviation in zip(
            self.learners, self._game.shape, self.deviations, strict=True
        ):
            unit = deviation / (SLACK_SCALE * len(learner.payoffs.words) ** 0.5)
            mix, expected = learner.vectors[[KEPT_MIX, KEPT_EXPECTED], :count].astype(np.float64)
            regrets.append(Regrets(count * mix - (mix @ expected - expected) / unit, unit))
        row, column = regrets
        if factoring_cost(likely_support(row, column)) < rounds * self._game.A.size // 32:
            self.finished = epsilon
            self.meter["work_left"] -= self.finish.begin(
                row, column, 20 + rounds // _ROUNDS_PER_PIVOT
            )


def _new_learner(payoffs: Payoffs) -> Learner:
    count, width = payoffs.actions, compact_width(payoffs.actions)
    vectors, padding = aligned_zeros(VECTORS, width, dtype=np.float32), np.zeros(width, np.float32)
    vectors[MIX, :count], padding[count:] = 1 / count, -4
    return Learner(vectors, padding, new_compact(payoffs.opponent_actions, count))
