"""Searching in floats a better-conditioned twin of a game whose magnitudes defeated them."""

from collections.abc import Callable

import numpy as np

from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.proof.certificate import candidate_at
from solvers.core.payoffs import Payoffs
from solvers.engine.search import Search
from solvers.kernels.arrays import Floats

_WIDEST_GAP = 1e5  # in typical gaps; a loss beyond it is as good as forbidden


class Rescaling(Search):
    """Shifting or scaling a player's payoffs against one action changes probabilities, but not
    which bases are equilibria. So only the twin's bases are used, solved in the real game."""

    saved = ("inner",)

    def __init__(self, game: Game, search_of: Callable[[Game], Search]) -> None:
        super().__init__()
        self._game = game
        self.inner = search_of(Game(_evened(players(game).row).T, _evened(players(game).column)))

    def work(self) -> list[PairCandidate]:
        ends = self.delegate(self.inner)
        self.exhausted = self.inner.exhausted
        exact = (
            candidate_at(self._game, end.evidence, end.found_by) for end in ends if end.evidence
        )
        return [candidate for candidate in exact if candidate]


def _evened(payoffs: Payoffs) -> Floats:
    floats = np.clip(payoffs.numbers.floats, -1e300, 1e300)
    gaps = floats.max(axis=1, keepdims=True) - floats
    typical = np.median(gaps, axis=1, keepdims=True)
    typical[typical == 0] = 1
    return -np.minimum(gaps / _WIDEST_GAP, typical) / typical
