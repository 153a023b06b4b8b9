"""Removing strictly dominated actions, then searching what is left."""

from collections.abc import Callable
from typing import Any

import numpy as np
from gmpy2 import mpz

from solvers.bimatrix.candidate import Basis, PairCandidate
from solvers.bimatrix.dominance import undominated
from solvers.bimatrix.game import Game, utilities_of
from solvers.core.candidate import Candidate
from solvers.core.rationals import Weights
from solvers.engine.checkpoint import resume, snapshot
from solvers.engine.search import Search
from solvers.interrupt import in_blocks
from solvers.kernels.arrays import Floats

_WORTH_IT = 0.9  # the share of actions left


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
    def state(self) -> Any:
        return self.inner and (self._rows, self._columns, snapshot(self.inner))

    @state.setter
    def state(self, stored: Any) -> None:
        if stored:
            resume(self._restrict(*stored[:2]), stored[2])

    def _restrict(self, rows: list[int], columns: list[int]) -> Search:
        self._rows, self._columns = rows, columns

        def kept(matrix: Any) -> Any:
            part = np.empty((len(rows), len(columns)), matrix.dtype)
            for block in in_blocks(*part.shape):
                part[block] = matrix[rows[block]].take(columns, axis=1)
            return part

        self.inner = self._search_of(Game(*(m.rearranged(kept) for m in utilities_of(self._game))))
        return self.inner

    def work(self) -> list[PairCandidate]:
        if self.inner is None:
            rows, columns = undominated(self._game)
            self.exhausted = len(rows) + len(columns) > _WORTH_IT * sum(self._game.shape)
            if not self.exhausted:
                self._restrict(rows, columns)
            return []
        candidates = self.delegate(self.inner)
        self.exhausted, self.floats_failed = self.inner.exhausted, self.inner.floats_failed
        return [
            lifted(candidate, self._rows, self._columns, self._game.shape)
            for candidate in candidates
        ]

    def close(self) -> None:
        if self.inner:
            self.inner.close()


def lifted(
    candidate: PairCandidate, rows: list[int], columns: list[int], shape: tuple[int, int]
) -> PairCandidate:
    """From the game of just these rows and columns to the whole."""
    bases = candidate.evidence
    return Candidate(
        (
            _spread(candidate.strategies[0], rows, shape[0]),
            _spread(candidate.strategies[1], columns, shape[1]),
        ),
        candidate.found_by,
        bases and (_renamed(bases[0], rows, columns), _renamed(bases[1], columns, rows)),
    )


def _spread(weights: Floats | Weights, actions: list[int], count: int) -> Floats | Weights:
    full: Any = np.zeros(count) if isinstance(weights, np.ndarray) else [mpz()] * count
    for action, weight in zip(actions, weights, strict=True):
        full[action] = weight
    return full


def _renamed(basis: Basis, own: list[int], other: list[int]) -> Basis:
    return Basis([own[i] for i in basis.support], [other[j] for j in basis.tight])
