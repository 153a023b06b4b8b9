"""Nash averaging (Balduzzi, Tuyls, Perolat and Graepel, "Re-evaluating evaluation", 2018).

Of a constant-sum game's equilibria it picks the one of greatest entropy, and rates each action
by its payoff against that. Any equilibrium shows each player's face of optimal strategies
(`face.py`). `maximum.py` maximises entropy over it, by `dual.py` or else by `vertices.py`.
`subsets.py` compares the faces of a game whose sum is only nearly constant.

Invariant: from the first equilibrium on, `best` is certified.
"""

from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from solvers.bimatrix.algorithms.auto.escalation import Escalation, any_equilibrium
from solvers.bimatrix.algorithms.max_entropy.subsets import NAME, pair_entropy, raise_entropy
from solvers.bimatrix.algorithms.symmetric.search import SymmetricOptions, start_symmetric
from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.proof.exact_measures import weighted_payoffs
from solvers.bimatrix.proof.uniqueness import is_clearly_unique
from solvers.bimatrix.structure import (
    is_of_matchups,
    is_symmetric,
    nonconstant_cell,
    require_constant_sum,
)
from solvers.core.errors import quoted
from solvers.core.exact_profile import weights_of
from solvers.core.labelled import positions
from solvers.core.names import name_of
from solvers.core.payoffs import Payoffs
from solvers.core.profile import Profile
from solvers.core.rationals import Weights, reportable_ratio
from solvers.engine.background.channel import BackgroundTask
from solvers.engine.background.search import BackgroundSearch
from solvers.engine.findings import Optimality, finding
from solvers.engine.precision import Precision
from solvers.engine.search import Options, Search

ROUNDING = 0.0301  # of the payoffs' range: win rates in whole percentages, some way from 50
_WIDELY = 5  # the ratio of two columns' scales that calls for a note


@dataclass(frozen=True)
class Ratings:
    """Each row's and each column's expected payoff against the other player's strategy."""

    row: list[float]
    column: list[float]
    # Only the algorithm `ratings` gives these.
    played: ClassVar[list[float] | None] = None
    chance_played: ClassVar[list[float] | None] = None
    intervals: ClassVar[list[list[float]] | None] = None


@dataclass(frozen=True)
class Rated(Optimality):
    ratings: Ratings | None = finding("From `ratings`, and from `max-entropy` once it has a proof.")


class MaxEntropyOptions(Options):
    """This algorithm has no options."""

    can_race: ClassVar[bool] = False

    def first_findings(self) -> Rated:
        return Rated(optimal=False)

    def check(self, game: Game) -> None:
        require_constant_sum(game, NAME, ROUNDING)


class MaxEntropy(BackgroundSearch):
    stops_at_first = False
    most_cells_on_thread = 800 * 800  # its longest step is a linear system of about that size

    def __init__(self, game: Game, options: Options, seed: int, precision: Precision) -> None:
        super().__init__(game)
        self._seed, self._first_search = seed, _first_search(game, seed)
        self._first: tuple[Weights, Weights] | None = None
        self._findings = Rated(optimal=False)
        self._scales_note = scales_note(game) if game.column_labels else None

    def work(self) -> list[PairCandidate]:
        if self._first is None:
            self._first_search.floats_failed |= self.floats_failed
            return self.delegate(self._first_search)
        if self._findings.ratings:
            return super().work()
        self._rate(*self._first)
        if is_clearly_unique(self._game, *self._first):
            self.conclude(True)
        return []

    def task(self) -> BackgroundTask:
        assert self._first
        return partial(raise_entropy, self._game, self._first, self._seed)

    def prefers(self, equilibrium: Profile) -> bool:
        assert equilibrium.exact
        if self._first is None:  # it is rated next, so that a deadline cannot lose it
            self._first = weights_of(equilibrium.exact)
            self._first_search.close()
            return True
        if equilibrium.found_by == NAME:
            self._rate(*weights_of(equilibrium.exact))
        return equilibrium.found_by == NAME

    def conclude(self, result: bool) -> None:
        self._findings, self.exhausted = Rated(result, self._findings.ratings), True
        self.merit = result, *self.merit[1:]

    def findings(self) -> Rated:
        return self._findings

    def remark(self) -> str | None:
        if self._findings.optimal or not self.exhausted:
            return self._scales_note
        return (
            "This equilibrium has the most entropy of those found, but that is not proved of all. "
            "If A + B is constant only to within rounding, give A alone."
        )

    def _rate(self, x: Weights, y: Weights) -> None:
        row, column = players(self._game)
        self._findings = Rated(False, Ratings(ratings_against(row, y), ratings_against(column, x)))
        self.merit = False, pair_entropy((x, y))


def scales_note(game: Game) -> str | None:
    """In a table of agents against tasks, the task with the smallest numbers decides everything."""
    varied = np.flatnonzero(game.A.max(axis=0) > game.A.min(axis=0))
    if len(varied) < 2 or positions(game.row_labels, game.column_labels):
        return None
    sizes = np.abs(game.A).max(axis=0)[varied]
    if sizes.max() / _WIDELY < sizes.min() or is_of_matchups(game):
        return None
    least, most = (
        f"{quoted(name_of(game.column_labels, 'column', varied[at]))} reaches {sizes[at]:.4g}"
        for at in (sizes.argmin(), sizes.argmax())
    )
    return (
        f"The columns' scales differ widely: {least}, and {most}. "
        "With `ratings`, options.scale=columns puts them on one scale."
    )


def _first_search(game: Game, seed: int) -> Search:
    """In a symmetric game with several sets of equilibria, both players should rank alike."""
    if nonconstant_cell(game) and is_symmetric(game):
        return Escalation(
            game, partial(start_symmetric, game, SymmetricOptions(), seed), game.A.size
        )
    return any_equilibrium(game, seed)


def ratings_against(payoffs: Payoffs, other: Weights) -> list[float]:
    """Each is rounded once, so ties show as ties."""
    expected, total = weighted_payoffs(payoffs, range(payoffs.actions), other), sum(other)
    return [reportable_ratio(payoffs.sign * top, bottom * total) for top, bottom in expected]
