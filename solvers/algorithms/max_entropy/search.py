"""Nash averaging (Balduzzi, Tuyls, Perolat and Graepel, "Re-evaluating evaluation", 2018).

Invariant: from the first equilibrium on, `best` is certified. The optimal faces are found from it
exactly, and each strategy is then moved to its face's point of greatest entropy.
"""

from dataclasses import dataclass
from itertools import count

import numpy as np

from solvers.algorithms.auto.ladder import any_equilibrium
from solvers.algorithms.max_entropy.face import Face
from solvers.algorithms.max_entropy.summit import summit
from solvers.games.game import Game, players
from solvers.games.profile import Profile, weights_of
from solvers.games.structure import require_constant_sum
from solvers.proof.candidate import Candidate
from solvers.proof.certificate import is_isolated
from solvers.proof.exact_measures import best_replies
from solvers.searching.child_process import Channel, ChildProcessSearch
from solvers.searching.findings import Optimality, finding
from solvers.searching.precision import Precision
from solvers.searching.search import Options

_NAME = "max-entropy"
_ROUNDING = 0.0301  # of the payoffs' range: win rates in whole percentages, some way from 50


@dataclass(frozen=True)
class Ratings:
    """Each action's payoff against the other player's strategy."""

    row: list[float]
    column: list[float]


@dataclass(frozen=True)
class Rated(Optimality):
    ratings: Ratings | None = finding("Only from `max-entropy`, once `best` is certified.")


class MaxEntropyOptions(Options):
    """This algorithm has no options."""

    @property
    def can_race(self) -> bool:
        return False

    def first_findings(self) -> Rated:
        return Rated(optimal=False)

    def check(self, game: Game) -> None:
        require_constant_sum(game, _NAME, _ROUNDING)


class MaxEntropy(ChildProcessSearch):
    stops_at_first = False

    def __init__(self, game: Game, options: Options, seed: int, precision: Precision) -> None:
        super().__init__()
        self._game, self._opening = game, any_equilibrium(game, seed)
        self._first: Profile | None = None
        self._findings, self._is_asked = Rated(optimal=False), False

    def work(self) -> list[Candidate]:
        if self._first is None:
            self._opening.floats_failed |= self.floats_failed
            return self.delegate(self._opening)
        assert self._first.exact
        was_asked, self._is_asked = self._is_asked, True
        if not was_asked and is_isolated(self._game, *weights_of(self._first.exact)):
            self._rate(self._first, optimal=True)
            return []
        return super().work()

    def explore(self, channel: Channel) -> None:
        assert self._first and self._first.exact
        (x, y), (row, column), steps = weights_of(self._first.exact), players(self._game), count()
        # The second face is taken against the first summit, so the pair is an equilibrium even if
        # the sums are constant only but for rounding.
        new_x = summit(Face(row, column, x, y), lambda: channel.count(next(steps)))
        new_y = new_x and summit(Face(column, row, y, new_x), lambda: channel.count(next(steps)))
        if new_x and new_y:
            channel.offer_exact(new_x, new_y, _NAME)

    def prefers(self, equilibrium: Profile) -> bool:
        if self._first is not None and equilibrium.found_by != _NAME:
            return False
        self._first = self._first or equilibrium
        self._opening.close()
        self._rate(equilibrium, optimal=equilibrium.found_by == _NAME)
        return True

    def _rate(self, equilibrium: Profile, optimal: bool) -> None:
        assert equilibrium.exact
        sides, exact = [], weights_of(equilibrium.exact)[::-1]
        for at, (payoffs, other) in enumerate(
            zip(players(self._game), (equilibrium.y, equilibrium.x), strict=True)
        ):
            scaled = (np.array(other) @ payoffs.scaled)[: payoffs.actions]
            ratings = [payoffs.in_own_units(earned, 0)[0] for earned in scaled.tolist()]
            for action in best_replies(payoffs, exact[at]):  # a true tie must show as one
                ratings[action] = equilibrium.payoffs[at]
            sides.append(ratings)
        self._findings, self.exhausted = Rated(optimal, Ratings(*sides)), optimal
        self.revision += 1

    def findings(self) -> Rated:
        return self._findings
