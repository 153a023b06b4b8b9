"""Searching in floats a game's last digits, magnified."""

from collections.abc import Callable

import numpy as np

from solvers.bimatrix.algorithms.auto.last_digits import LastDigits, last_digits
from solvers.bimatrix.algorithms.auto.reduction import lifted
from solvers.bimatrix.algorithms.auto.schedule import Auto
from solvers.bimatrix.algorithms.split.search import SplitOptions
from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.pivoting.approach import SLACK_SCALE
from solvers.bimatrix.pivoting.near_miss import NearMissFinish, Regrets
from solvers.core.candidate import FLOAT_EQUILIBRIUM
from solvers.core.profile import Profile
from solvers.engine.precision import Precision
from solvers.engine.search import Search
from solvers.kernels.vectors.meter import QUANTUM_NS

_NAME = "last-digits"
# Weights of the structure. Beside them, 16 bits and doubles respectively still resolve the noise.
_LIGHT, _HEAVY = 16, 100_000
_FINISHES, _FINISH_CUTOFF, _MOST_SEARCHES = 2, 1000, 200


class Magnifying(Search):
    """An equilibrium with a light structure is a near miss with a heavy one, whose equilibria have
    the real game's bases. Turns alternate between that route and a search of the heavy game, where
    only paths get anywhere. A search that ends gives way to another."""

    saved = ("searches",)
    movable = False

    def __init__(self, game: Game, seed: int, best: Callable[[], Profile | None]) -> None:
        super().__init__()
        self._game, self._seed, self._best = game, seed, best
        self._digits: LastDigits | None = None
        self._near_miss: list[Regrets] = []
        self._live: dict[int, Search] = {}
        self.searches = self._finishes_left = self._heavy_time_ahead = 0

    def work(self) -> list[PairCandidate]:
        if not (digits := self._digits):
            self._magnify()
            return []
        is_heavy = self._heavy_time_ahead < 0
        ends = self._search(digits, _HEAVY) if is_heavy else self._finish_from_light(digits)
        self._heavy_time_ahead += max(self.last_cost, QUANTUM_NS) * (2 if is_heavy else -1)
        kept = digits.rows.tolist(), digits.columns.tolist()
        return [lifted(end._replace(found_by=_NAME), *kept, self._game.shape) for end in ends]

    def _magnify(self) -> None:
        """Build both games, once the best profile is an equilibrium but for rounding."""
        if not (guide := self._best()) or guide.epsilon > FLOAT_EQUILIBRIUM:
            return
        self._digits = last_digits(self._game, guide)
        self.exhausted = not self._digits
        self.meter["work_left"] -= 300 * self._game.A.size
        if self._digits:
            self._games = {weight: self._digits.game(weight) for weight in (_LIGHT, _HEAVY)}
            self._finish = NearMissFinish(self._games[_HEAVY], self._seed, _NAME)

    def _finish_from_light(self, digits: LastDigits) -> list[PairCandidate]:
        if not self._finish.exhausted:
            return [end for end in self.delegate(self._finish) if end.evidence]
        if self._finishes_left:
            (row, column), self._finishes_left = self._near_miss, self._finishes_left - 1
            self.meter["work_left"] -= self._finish.begin(row, column, _FINISH_CUTOFF)
        elif ends := self._search(digits, _LIGHT):
            self._near_miss = [self._regrets(player, ends[0]) for player in (0, 1)]
            self._finishes_left = _FINISHES
        return []

    def _search(self, digits: LastDigits, weight: int) -> list[PairCandidate]:
        """A turn's end points."""
        if weight not in self._live:
            self.searches += 1
            # Slacks are of the noise's size, and not of the whole game's.
            scale = min(SLACK_SCALE * np.hypot(1, weight * digits.structure.std()), 100.0)
            self._live[weight] = Auto(
                self._games[weight],
                self._seed + self.searches,
                Precision.FLOAT,
                reduces=False,
                split=SplitOptions(scale=float(scale)),
            )
        ends = [end for end in self.delegate(self._live[weight]) if end.evidence]
        if ends or self._live[weight].exhausted:
            self._live.pop(weight).close()
            self.exhausted = self.searches >= _MOST_SEARCHES
        return ends

    def _regrets(self, player: int, end: PairCandidate) -> Regrets:
        light, heavy = (players(self._games[weight])[player] for weight in (_LIGHT, _HEAVY))
        mixes = [np.asarray(mix, float) for mix in end.strategies]
        own, other = (mixes[at] / mixes[at].sum() for at in (player, 1 - player))
        expected = (other @ light.scaled)[: light.actions] * float(light.span)
        unit = len(other) ** -0.5  # about the noise's expected payoff against a mix
        shortfalls = np.maximum((expected.max() - expected) / unit, 1e-12)
        margins = np.where(own > 0, own * len(own), -shortfalls)
        return Regrets(margins, unit / float(heavy.span or 1))

    def close(self) -> None:
        for search in self._live.values():
            search.close()
