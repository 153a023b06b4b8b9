"""Logit paths from random priors (McKelvey and Palfrey, 1995; Turocy, 2005)."""

from collections.abc import Callable
from typing import ClassVar

import numpy as np

from solvers.core.candidate import Candidate
from solvers.engine.search import Search
from solvers.kernels.arrays import Floats, new_record, padded
from solvers.kernels.players.path import (
    FIRST_LENGTH,
    LOST,
    MIX,
    OPEN,
    PATH_FIELDS,
    POINT,
    PRIOR,
    TANGENT,
    VECTORS,
    scatter,
    trace,
)
from solvers.kernels.vectors.rng import new_rng
from solvers.n_player.tensors import Sides

Finish = Callable[[Floats, str], list[Candidate]]
# Of s = log(1 + λ). At the first, the support is usually plain. Past the last, floats are noise.
_FIRST_TRY, _BETWEEN_TRIES, _LAST_TRY = 10.0, 3.5, 22.0
_BETWEEN_OFFERS, _LEAST_TO_TRY, _FIRST_CUTOFF = 0.9, 5.0, 150
_STRIDE = 0x2545F4914F6CDD1D  # large and odd, so that no two paths share their numbers


class Paths(Search):
    """A path that ends without a proof is followed by another. Unless the search `is_patient`, so
    is one that is long."""

    saved: ClassVar[tuple[str, ...]] = ("vectors", "path", "number", "cutoff", "offered_at")

    def __init__(
        self,
        sides: Sides,
        seed: int,
        is_patient: bool,
        is_mirrored: bool,
        finish: Finish,
        show: Callable[[Floats], Floats],
    ) -> None:
        super().__init__()
        self._seed, self._is_patient, self._finish, self._show = seed, is_patient, finish, show
        self._crowd, count = (
            sides.crowd(is_mirrored),
            sides.shape[0] if is_mirrored else sides.count,
        )
        self._slopes, self._movers = np.empty((count, count + padded(1))), np.empty(count, np.int64)
        self._system, self._count = np.empty((count + 1, padded(count + 3))), count
        self.vectors, self.path = np.zeros((VECTORS, count + 1)), new_record(PATH_FIELDS)
        self.number = self.cutoff = 0
        self._start()

    def _start(self) -> None:
        rng = new_rng(self._seed + _STRIDE * (2 * self.number + self._is_patient))
        self.vectors[:] = self.path["good_for"] = 0
        scatter(self.vectors[PRIOR], 1 + self.number % 4, rng)
        self.vectors[TANGENT, -1], self.path["length"], self.path["pause_at"] = (
            1,
            FIRST_LENGTH,
            _FIRST_TRY,
        )
        self.cutoff = self.steps + (_FIRST_CUTOFF + self._count) * (1 + self.number // 8)
        self.number, self.offered_at = self.number + 1, 0.0

    def work(self) -> list[Candidate]:
        status = trace(
            self._crowd,
            self.vectors,
            self._slopes,
            self._system,
            self._movers,
            self.path,
            self.meter,
        )
        height, x, offers = (
            float(self.vectors[POINT, -1]),
            self._show(self.vectors[MIX, :-1].copy()),
            [],
        )
        if status != OPEN and height > _LEAST_TO_TRY:
            self.path["pause_at"] = height + _BETWEEN_TRIES
            self.meter["work_left"] -= 500_000
            offers = self._finish(x, "logit")
        elif self.offered_at + _BETWEEN_OFFERS < height < _LAST_TRY - 2:
            self.offered_at, offers = height, [Candidate(x, "logit")]
        if (
            status == LOST
            or height > _LAST_TRY
            or (self.steps > self.cutoff and not self._is_patient)
        ):
            self._start()
        return offers
