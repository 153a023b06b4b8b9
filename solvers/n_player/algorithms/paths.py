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
    draw_prior,
    trace,
)
from solvers.kernels.vectors.rng import new_rng
from solvers.n_player.algorithms.finish import Finisher
from solvers.n_player.tensors import PayoffTensors

InWhole = Callable[[Floats], Floats]  # from the game that is searched to the whole one
# Of s = log(1 + λ). At the first, the support is usually plain. Past the last, floats are noise.
_FIRST_TRY, _BETWEEN_TRIES, _LAST_TRY = 10.0, 3.5, 22.0
_BETWEEN_OFFERS, _LEAST_TO_TRY, _FIRST_CUTOFF = 0.9, 5.0, 150
_STRIDE = 0x2545F4914F6CDD1D  # large and odd, so that no two paths share their numbers


class Paths(Search):
    """A path that ends without a proof is followed by another. Unless `runs_to_end`, so is one that
    grows long."""

    saved: ClassVar[tuple[str, ...]] = ("vectors", "path", "number", "cutoff", "offered_at")

    def __init__(
        self,
        tensors: PayoffTensors,
        seed: int,
        runs_to_end: bool,
        finisher: Finisher,
        in_whole: InWhole,
        first_prior: Floats | None = None,
    ) -> None:
        super().__init__()
        self._seed, self._runs_to_end = seed, runs_to_end
        self._finisher, self._in_whole = finisher, in_whole
        is_symmetric = finisher.requirements.is_symmetric
        self._packed = tensors.packed(is_symmetric)
        count = tensors.shape[0] if is_symmetric else tensors.count
        jacobian = np.empty((count, count + padded(1)))
        system = np.empty((count + 1, padded(count + 3)))
        self._scratch, self._count = (jacobian, system, np.empty(count, np.int64)), count
        self.vectors, self.path = np.zeros((VECTORS, count + 1)), new_record(PATH_FIELDS)
        self.number = self.cutoff = 0
        self._start()
        if first_prior is not None:
            self.vectors[PRIOR, :-1] = first_prior

    def _start(self) -> None:
        rng = new_rng(self._seed + _STRIDE * (2 * self.number + self._runs_to_end))
        self.vectors[:] = self.path["good_for"] = 0
        draw_prior(self.vectors[PRIOR], 1 + self.number % 4, rng)
        self.vectors[TANGENT, -1] = 1
        self.path["length"], self.path["pause_at"] = FIRST_LENGTH, _FIRST_TRY
        self.cutoff = self.steps + (_FIRST_CUTOFF + self._count) * (1 + self.number // 8)
        self.number, self.offered_at = self.number + 1, 0.0

    def work(self) -> list[Candidate]:
        status = trace(self._packed, self.vectors, *self._scratch, self.path, self.meter)
        s, x = float(self.vectors[POINT, -1]), self._in_whole(self.vectors[MIX, :-1].copy())
        candidates = []
        if status != OPEN and s > _LEAST_TO_TRY:
            self.path["pause_at"] = s + _BETWEEN_TRIES
            self.meter["work_left"] -= 500_000
            candidates = self._finisher.candidates(x, "logit")
        elif self.offered_at + _BETWEEN_OFFERS < s < _LAST_TRY - 2:
            self.offered_at, candidates = s, [Candidate(x, "logit")]
        if status == LOST or s > _LAST_TRY or (self.steps > self.cutoff and not self._runs_to_end):
            self._start()
        return candidates
