"""Removing strictly dominated actions, then searching what is left."""

from collections.abc import Callable
from typing import Any

import numpy as np
from gmpy2 import mpz

from solvers.arrays import Floats
from solvers.checkpoint import resume, snapshot
from solvers.game import Game
from solvers.interrupt import pulse
from solvers.kernels.dominance import strike_dominated
from solvers.profile import Weights
from solvers.search import Basis, Candidate, Search

_BATCH = 256
_MOST_ROUNDS = 20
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
        self._rows, self._columns, cells = rows, columns, np.ix_(rows, columns)
        matrices = (
            numbers.rearranged(lambda array: array[cells]) for numbers in self._game._numbers
        )
        self.inner = self._search_of(Game(*matrices))
        return self.inner

    def work(self) -> list[Candidate]:
        if self.inner is None:
            rows, columns = undominated(self._game)
            self.exhausted = len(rows) + len(columns) > _WORTH_IT * sum(self._game.shape)
            if not self.exhausted:
                self._restrict(rows, columns)
            return []
        candidates = self.delegate(self.inner)
        self.exhausted, self.floats_failed = self.inner.exhausted, self.inner.floats_failed
        return [self._lifted(candidate) for candidate in candidates]

    def _lifted(self, candidate: Candidate) -> Candidate:
        rows, columns, bases = self._rows, self._columns, candidate.bases
        return Candidate(
            _spread(candidate.x, rows, self._game.shape[0]),
            _spread(candidate.y, columns, self._game.shape[1]),
            candidate.found_by,
            bases and (_renamed(bases[0], rows, columns), _renamed(bases[1], columns, rows)),
        )


def undominated(game: Game) -> tuple[list[int], list[int]]:
    """The rows and columns that survive some rounds of strict dominance by pure actions."""
    left = [np.arange(actions) for actions in game.shape]
    for _ in range(_MOST_ROUNDS):
        before = sum(map(len, left))
        for player, payoffs in enumerate((game._row, game._column)):
            for start in range(0, len(left[player]), _BATCH):
                pulse()
                batch = left[player][start : start + _BATCH]
                strike_dominated(payoffs.scaled, payoffs.actions, batch, left[1 - player])
            left[player] = left[player][left[player] >= 0]
        if sum(map(len, left)) == before:
            break
    return left[0].tolist(), left[1].tolist()


def _spread(weights: Floats | Weights, actions: list[int], count: int) -> Floats | Weights:
    full: Any = np.zeros(count) if isinstance(weights, np.ndarray) else [mpz()] * count
    for action, weight in zip(actions, weights, strict=True):
        full[action] = weight
    return full


def _renamed(basis: Basis, own: list[int], other: list[int]) -> Basis:
    return Basis([own[i] for i in basis.support], [other[j] for j in basis.tight])
