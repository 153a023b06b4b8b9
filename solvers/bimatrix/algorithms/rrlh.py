"""Lemke-Howson with random restarts (Gatti, Patrini, Rocco and Sandholm, 2012, Algorithm 1).

Path lengths vary widely by label, so it follows every label's path up to a cutoff that grows with
each round. The loop is `kernels/pivoting/restarts.py`.

Invariant: after each round every open path has been followed to the same cutoff. A path resumes
from its saved bases, so no pivot is made twice.
"""

import numpy as np
from pydantic import Field

from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game
from solvers.bimatrix.pivoting.polytopes import origins, path_candidates
from solvers.engine.precision import Precision
from solvers.engine.search import Options, Search
from solvers.kernels.arrays import new_record
from solvers.kernels.pivoting.path import LOST, PATH_FIELDS
from solvers.kernels.pivoting.restarts import ROUND_FIELDS, deepen, deepen_floats, shuffle
from solvers.kernels.vectors.bitset import words_for
from solvers.kernels.vectors.rng import new_rng

_MOST_SAVED_WORDS = 2**21  # beyond about 8,000 labels, only a random subset is followed


class RrlhOptions(Options):
    cutoff: int = Field(10, ge=1, le=10**12, description="Pivots on each path in the first round.")
    growth: float = Field(
        2.0,
        ge=1,
        le=1000,
        description="Each round multiplies the cutoff by this, and adds at least the first "
        "cutoff. 1 is the paper's schedule.",
    )


class RestartedLemkeHowson(Search):
    saved = ("p", "q", "paths", "bases", "rounds")

    def __init__(self, game: Game, options: RrlhOptions, seed: int, precision: Precision) -> None:
        super().__init__()
        self.p, self.q = origins(game, precision)
        self.labels = np.arange(sum(game.shape))
        shuffle(new_rng(seed), self.labels)
        words = words_for(len(self.labels))
        count = max(1, min(len(self.labels), _MOST_SAVED_WORDS // (2 * words)))
        self.paths = np.zeros(count, PATH_FIELDS)
        self.bases = np.zeros((count, 2, words), np.int64)
        self.rounds = new_record(ROUND_FIELDS)
        self.rounds["open"], self.rounds["growth"] = count, options.growth
        self.rounds["cutoff"] = self.rounds["increment"] = options.cutoff
        exact = precision == Precision.EXACT
        self._deepen = deepen if exact else deepen_floats
        self.movable = not exact

    def work(self) -> list[PairCandidate]:
        best = self.meter["best"]
        ended = self._deepen(
            self.p, self.q, self.labels, self.paths, self.bases, self.rounds, self.meter
        )
        self.exhausted = not self.rounds["open"]
        if not ended and self.rounds["open"] < len(self.paths):
            self.floats_failed = bool(np.any(self.paths["status"] == LOST))
        return path_candidates(self.p, self.q, ended, self.meter["best"] < best, "rrlh")
