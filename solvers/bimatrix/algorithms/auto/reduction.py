"""Removing strictly dominated actions, then searching what is left."""

from collections.abc import Callable
from typing import Any

import numpy as np

from solvers.bimatrix.candidate import Basis, PairCandidate
from solvers.bimatrix.dominance import undominated
from solvers.bimatrix.game import Game, utilities_of
from solvers.core.candidate import Candidate
from solvers.core.rationals import Weights
from solvers.engine.checkpoint import resume, snapshot
from solvers.engine.search import Search
from solvers.interrupt import in_blocks
from solvers.kernels.arrays import Floats
from solvers.linalg.affine import spread

_MOST_LEFT = 0.9  # of the actions; with more, a second search is not worth its cost
_State = tuple[list[int], list[int], dict[str, Any]]  # rows, columns, the inner search's snapshot


class Reduction(Search):
    """It is exhausted at once if too little can be removed."""

    saved = ("state",)

    def __init__(self, game: Game, search_of: Callable[[Game], Search]) -> None:
        super().__init__()
        self._game, self._search_of = game, search_of
        self.inner: Search | None = None

    @property
    def movable(self) -> bool:  # type: ignore[override]
        return self.inner is None or self.inner.movable

    @property
    def state(self) -> _State | None:
        return (self._rows, self._columns, snapshot(self.inner)) if self.inner else None

    @state.setter
    def state(self, stored: _State | None) -> None:
        if stored:
            resume(self._restrict(*stored[:2]), stored[2])

    def _restrict(self, rows: list[int], columns: list[int]) -> Search:
        self._rows, self._columns = rows, columns

        def kept(matrix: np.ndarray) -> np.ndarray:
            part = np.empty((len(rows), len(columns)), matrix.dtype)
            for block in in_blocks(*part.shape):
                part[block] = matrix[rows[block]].take(columns, axis=1)
            return part

        self.inner = self._search_of(Game(*(m.rearranged(kept) for m in utilities_of(self._game))))
        return self.inner

    def work(self) -> list[PairCandidate]:
        if self.inner is None:
            rows, columns = undominated(self._game)
            self.exhausted = len(rows) + len(columns) > _MOST_LEFT * sum(self._game.shape)
            if not self.exhausted:
                self._restrict(rows, columns)
            return []
        candidates = self.delegate(self.inner)
        self.exhausted, self.floats_failed = self.inner.exhausted, self.inner.floats_failed
        return [lifted(one, self._rows, self._columns, self._game.shape) for one in candidates]

    def close(self) -> None:
        if self.inner:
            self.inner.close()


def lifted(
    candidate: PairCandidate, rows: list[int], columns: list[int], shape: tuple[int, int]
) -> PairCandidate:
    """From the game of just these rows and columns to the whole."""
    (x, y), found_by, bases = candidate
    if bases:
        bases = _renamed(bases[0], rows, columns), _renamed(bases[1], columns, rows)
    return Candidate((_spread(x, rows, shape[0]), _spread(y, columns, shape[1])), found_by, bases)


def _spread(weights: Floats | Weights, actions: list[int], count: int) -> Floats | Weights:
    if isinstance(weights, list):
        return spread(weights, actions, count)
    full = np.zeros(count)
    full[actions] = weights
    return full


def _renamed(basis: Basis, own: list[int], other: list[int]) -> Basis:
    return Basis([own[i] for i in basis.support], [other[j] for j in basis.tight])
