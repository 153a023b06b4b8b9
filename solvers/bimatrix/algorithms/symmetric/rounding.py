"""Holding `symmetric` to x = y when B is not just A's transpose.

The search solves the game in which both players have the column player's payoffs. If the row
player's are those rescaled, its answer holds. If they differ by rounding, there may be no
equilibrium with x = y. The answer is then the one next to it, or else an approximation.
"""

from collections.abc import Iterator

import numpy as np

from solvers.bimatrix.algorithms.lemke import Lemke
from solvers.bimatrix.candidate import Basis, PairCandidate
from solvers.bimatrix.checker import played
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.proof.certificate import strategy_at
from solvers.bimatrix.proof.exact_measures import best_replies, measure_exactly
from solvers.bimatrix.structure import is_symmetric
from solvers.core.candidate import Candidate
from solvers.core.rationals import Weights, probabilities, rounded
from solvers.engine.precision import Precision
from solvers.engine.search import Search
from solvers.kernels.pivoting.path import UNLIMITED

_NEXT_TO = 1e-9  # in every probability
_MOST_CELLS_FOR_A_PATH, _MOST_TURNS = 900, 100
_PREAMBLE = "The players' payoffs match only to within rounding, and "
_UNEQUAL = "no equilibrium was found with x = y exactly. These differ by less than 1e-9."
_UNPROVED = "no exact equilibrium was found next to this x = y."
_REMEDY = " To make them match, give A alone and set symmetric=true."


def kept_symmetric(game: Game, search: Search) -> Search:
    return search if is_symmetric(game) else _NearlySymmetric(game, search)


class _NearlySymmetric(Search):
    def __init__(self, game: Game, inner: Search) -> None:
        self._game, self._inner, self.meter = game, inner, inner.meter
        self._ends: list[PairCandidate] = []
        self._remark: str | None = None

    @property
    def carrier(self) -> Search:
        return self._inner

    @property
    def movable(self) -> bool:  # type: ignore[override]
        return self._inner.movable and not self._ends

    def work(self) -> list[PairCandidate]:
        while self._ends:  # offered a turn ago, since the proof may outlast the deadline
            end = self._ends.pop()
            if x := self._solution_at(end):
                return [self._answer(x, end.found_by)]
            self._inner.floats_failed |= bool(end.evidence)
        candidates = [] if self._inner.exhausted else self._inner.work()
        self._ends = [
            one for one in candidates if one.evidence or isinstance(one.strategies[0], list)
        ]
        self.exhausted = self._inner.exhausted and not self._ends
        self.floats_failed = self._inner.floats_failed
        return [one._replace(evidence=None) for one in candidates]

    def remark(self) -> str | None:
        return self._remark and _PREAMBLE + self._remark + _REMEDY

    def _solution_at(self, candidate: PairCandidate) -> Weights | None:
        """A strategy to which the column player's best reply is itself."""
        column = players(self._game).column
        bases = candidate.evidence
        x = strategy_at(column, bases[0]) if bases else candidate.strategies[0]
        return x if isinstance(x, list) and {*played(x)} <= {*best_replies(column, x)} else None

    def _answer(self, x: Weights, found_by: str) -> PairCandidate:
        answer, remark = Candidate((x, x), found_by), _UNPROVED
        for pair in self._neighbours(x):
            mixes = np.array([rounded(mix) for mix in (x, *pair)])
            is_near = np.ptp(mixes, axis=0).max() <= _NEXT_TO
            if is_near and measure_exactly(self._game, *pair, found_by).certified:
                answer = Candidate(pair, found_by)
                remark = "" if probabilities(pair[0]) == probabilities(pair[1]) else _UNEQUAL
                break
        self.exhausted, self._remark = True, remark
        return answer

    def _neighbours(self, x: Weights) -> Iterator[tuple[Weights, Weights]]:
        yield x, x
        if y := strategy_at(players(self._game).row, Basis(played(x), played(x))):
            yield x, y
        if self._game.A.size <= _MOST_CELLS_FOR_A_PATH:  # ties may have been broken another way
            path = Lemke(self._game, (x, x), Precision.EXACT)
            for _ in range(_MOST_TURNS):
                ends = path.advance(UNLIMITED - path.steps)
                if path.exhausted:
                    yield from (end.strategies for end in ends)
                    return
