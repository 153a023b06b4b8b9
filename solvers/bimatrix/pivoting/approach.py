"""A search that nears an equilibrium by small steps, and then finishes by pivoting."""

from abc import abstractmethod
from typing import ClassVar

import numpy as np

from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game
from solvers.bimatrix.pivoting.near_miss import NearMissFinish
from solvers.bimatrix.proof.float_measures import measure
from solvers.core.candidate import Candidate
from solvers.engine.search import Search
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Record, Singles
from solvers.kernels.vectors.meter import may_step
from solvers.linalg.piecemeal import Pieces

# The ratio of an action's weight to its shortfall at which the two count alike, once the weights
# average 1 and the payoffs against them have a standard deviation of 1.
SLACK_SCALE = 1.4
_TRUSTED_ESTIMATE = 2e-5


class Approach(Search):
    """Its set-up comes in pieces. A checkpoint says how many were done, and they are done again."""

    name: str
    saved: ClassVar[tuple[str, ...]] = ("pieces_done", "finish")

    def __init__(self, game: Game, seed: int) -> None:
        super().__init__()
        self._game, self.finish = game, NearMissFinish(game, seed, self.name)
        self._set_up: Pieces[None] | None = self.set_up()
        self._pieces_done = 0

    @abstractmethod
    def set_up(self) -> Pieces[None]: ...

    @abstractmethod
    def approach(self) -> list[PairCandidate]:
        """Take a turn's steps, and begin to finish if it is time."""

    @property
    def pieces_done(self) -> int:
        return self._pieces_done

    @pieces_done.setter
    def pieces_done(self, count: int) -> None:
        while self._pieces_done < count and self._set_up:
            check_cancelled()
            self._next_piece(self._set_up)

    def _next_piece(self, pieces: Pieces[None]) -> None:
        self._pieces_done += 1
        try:
            self.meter["work_left"] -= next(pieces)
        except StopIteration:
            self._set_up = None

    def work(self) -> list[PairCandidate]:
        while self._set_up and may_step(self.meter):
            self._next_piece(self._set_up)
        if self._set_up:
            return []
        return self.approach() if self.finish.exhausted else self.delegate(self.finish)

    def close(self) -> None:
        self._set_up = None  # it refers to this search, whose memory would wait for the collector


def candidate_if_best(
    game: Game, meter: Record, mixes: list[Singles], found_by: str, estimate: float = 0
) -> list[PairCandidate]:
    """A candidate from padded strategies, if their ε is the least that the search has had. An
    estimate of ε from 16-bit payoffs is trusted while it is large."""
    x, y = (mix[:count].astype(np.float64) for mix, count in zip(mixes, game.shape, strict=True))
    if estimate < _TRUSTED_ESTIMATE:
        profile = measure(game, x, y, found_by)
        estimate = profile.epsilon if profile else np.inf
        meter["work_left"] -= 20_000 + game.A.size
    if not estimate < meter["best"]:
        return []
    meter["best"] = estimate
    return [Candidate((x, y), found_by)]
