"""Lemke's algorithm from any prior (von Stengel, van den Elzen and Talman, 2002).

The path traces the equilibria of games in which each player partly expects the prior.
`pivoting/lemke_system.py` has the equations, and `kernels/pivoting/lemke_path.py` the loop.

Invariant: a share z0 of each strategy is the prior, and the rest is on best responses to the
whole. The path starts at z0 = 1 and ends, at an equilibrium, when z0 is 0.
"""

import math
from collections.abc import Iterable

from gmpy2 import mpz
from pydantic import Field

from solvers.bimatrix.algorithms.lh import LemkeHowson, LhOptions
from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game
from solvers.bimatrix.pivoting.lemke_system import LemkeSystem
from solvers.bimatrix.prior import Prior
from solvers.core.errors import InvalidInput
from solvers.core.rationals import Weights
from solvers.engine.precision import Precision
from solvers.engine.search import Options, Search
from solvers.kernels.arrays import new_record
from solvers.kernels.pivoting.lemke_path import TRACE_FIELDS, trace, trace_fine, trace_floats
from solvers.kernels.pivoting.path import ENDED, LOST, OPEN, UNLIMITED

MOST_ACTIONS = 6000  # the system is square in the actions of both players
_PRIOR_STEPS = 2**30


class LemkeSizeOptions(Options):
    def check(self, game: Game) -> None:
        if sum(game.shape) > MOST_ACTIONS:
            raise InvalidInput(
                f"the players have {sum(game.shape)} actions in all; "
                f"Lemke's algorithm takes at most {MOST_ACTIONS}"
            )


class LemkeOptions(LemkeSizeOptions):
    prior: Prior | None = Field(None, description="Where the path starts. Uniform by default.")

    def check(self, game: Game) -> None:
        super().check(game)
        self.weights(game)

    def weights(self, game: Game) -> tuple[Weights, Weights]:
        if self.prior is None:
            return [mpz(1)] * game.shape[0], [mpz(1)] * game.shape[1]
        return self.prior.weights(game)


class LemkePaths(Search):
    """One path at a time, from priors that a subclass chooses."""

    name = "lemke"

    def __init__(self, game: Game, precision: Precision) -> None:
        super().__init__()
        self._system = LemkeSystem(game, precision)
        self._trace = (trace_floats, trace_fine, trace)[precision]
        self.path = new_record(TRACE_FIELDS)
        self.movable = precision == Precision.FLOAT

    def start_from(self, x: Weights, y: Weights) -> None:
        self._prior = x, y
        self.vertex = self._system.start(x, y)
        path = self.path
        path["status"], path["length"], path["variation"], path["z0"] = OPEN, 0, 0, 1
        path["entering"] = self._system.first_entering

    @property
    def prior(self) -> list[list[str]]:
        return [[str(weight) for weight in weights] for weights in self._prior]

    @prior.setter
    def prior(self, texts: list[list[str]]) -> None:
        self.start_from(*([mpz(text) for text in weights] for weights in texts))

    def follow(
        self, cutoff: int = UNLIMITED, most_variation: float = math.inf
    ) -> list[PairCandidate]:
        system, best = self._system, self.meter["best"]
        priors = system.row_prior, system.column_prior
        self._trace(self.vertex, self.path, *priors, self.meter, cutoff, most_variation)
        self.floats_failed |= bool(self.path["status"] == LOST)
        ended = self.path["status"] == ENDED
        if ended or self.meter["best"] < best:
            return [system.candidate(self.vertex, ended, self.name)]
        return []


class Lemke(LemkePaths):
    saved = ("prior", "vertex", "path")

    def __init__(self, game: Game, prior: tuple[Weights, Weights], precision: Precision) -> None:
        super().__init__(game, precision)
        self.start_from(*prior)

    def work(self) -> list[PairCandidate]:
        candidates = self.follow()
        self.exhausted = bool(self.path["status"] != OPEN)
        return candidates


def lemke_cells(shape: tuple[int, int]) -> int:
    return sum(shape) ** 2


def start_lemke(game: Game, options: LemkeOptions, seed: int, precision: Precision) -> Search:
    return Lemke(game, options.weights(game), precision)


def lemke_from(game: Game, x: Iterable[float], y: Iterable[float], precision: Precision) -> Search:
    """A path from a float answer. From near an equilibrium it is usually short."""
    if sum(game.shape) > MOST_ACTIONS:
        return LemkeHowson(game, LhOptions(), 0, precision)
    x_weights, y_weights = ([mpz(round(p * _PRIOR_STEPS)) for p in mix] for mix in (x, y))
    return Lemke(game, (x_weights, y_weights), precision)
