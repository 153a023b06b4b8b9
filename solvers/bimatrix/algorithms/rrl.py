"""Lemke's algorithm with random restarts (Gatti, Patrini, Rocco and Sandholm, 2012, section 3.2).

Path lengths vary widely by prior, so a path that grows long gives way to one from a random prior.

Invariant: each path is one of `lemke`'s, and the last has no cutoff, which keeps it complete.
"""

import math
from typing import Literal

import numpy as np
from gmpy2 import mpz
from pydantic import Field

from solvers.bimatrix.algorithms.lemke import LemkePaths, LemkeSizeOptions
from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game
from solvers.bimatrix.proof.float_measures import measure
from solvers.engine.precision import Precision
from solvers.engine.search import seeded
from solvers.kernels.pivoting.path import OPEN, UNLIMITED

_PRIOR_RESOLUTION = 1000


class RrlOptions(LemkeSizeOptions):
    cutoff: int | None = Field(
        None, ge=1, le=10**12, description="Pivots before a restart. Default: 2(m + n)."
    )
    restarts: int = Field(
        100, ge=0, le=10**9, description="After this many, the last path runs to its end."
    )
    filter: Literal["none", "epsilon", "epsilon_ws", "regret"] = Field(
        "none", description="Discard a prior whose measure is above `threshold`, as a restart."
    )
    threshold: float = Field(0.1, ge=0)
    decr: float | None = Field(
        None, ge=1, description="Also restart once z0 has travelled further than this."
    )


class RestartedLemke(LemkePaths):
    name = "rrl"
    saved = ("restarts", "rejected", "prior", "vertex", "path")

    def __init__(self, game: Game, options: RrlOptions, seed: int, precision: Precision) -> None:
        super().__init__(game, precision)
        self._game, self._options, self._seed = game, options, seed
        self._cutoff = options.cutoff or 2 * sum(game.shape)
        self.restarts = 0
        self._draw_prior()

    def _draw_prior(self) -> None:
        rng = seeded(self._seed, self.restarts)
        # Exponential weights are uniform on the simplex; small integers keep exact pivots short.
        x, y = (np.ceil(rng.exponential(_PRIOR_RESOLUTION, n) + 1e-9) for n in self._game.shape)
        self.start_from([mpz(int(weight)) for weight in x], [mpz(int(weight)) for weight in y])
        chosen = self._options.filter
        self.rejected = chosen != "none" and (
            getattr(measure(self._game, x, y, self.name), chosen) > self._options.threshold
        )

    def work(self) -> list[PairCandidate]:
        if self.restarts >= self._options.restarts:
            candidates = self.follow(UNLIMITED)
            self.exhausted = bool(self.path["status"] != OPEN)
            return candidates
        most_variation = self._options.decr or math.inf
        candidates = [] if self.rejected else self.follow(self._cutoff, most_variation)
        path = self.path
        cut_off = path["length"] >= self._cutoff or path["variation"] > most_variation
        if self.rejected or cut_off or path["status"] != OPEN:
            self.restarts += 1
            self._draw_prior()
        return candidates
