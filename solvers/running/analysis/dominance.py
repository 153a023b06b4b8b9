"""Iterated strict dominance, by actions and by mixes. Floats propose, and integers check."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from operator import mul

import numpy as np
from gmpy2 import mpq

from solvers.games.game import Game, players
from solvers.games.interrupt import pulse
from solvers.games.names import SIDES
from solvers.games.payoffs import Payoffs
from solvers.games.profile import Profile, Weights, fractions_of, weights_of

Solver = Callable[[Game, str], Profile]  # a game and an arithmetic; it raises when time is up
_CLEAR = 1e-9


@dataclass(frozen=True)
class Removal:
    """`by` is the action, or the mix, that beats it against all that the other player had left."""

    player: str
    action: int
    by: list[tuple[int, Fraction]]


def removals(game: Game, solver: Solver) -> Iterator[Removal]:
    """Mixes are tried only when no action beats another."""
    left = [list(range(count)) for count in game.shape]
    with_mixes = False
    while True:
        before = sum(map(len, left))
        for at, payoffs in enumerate(players(game)):
            scaled = payoffs.scaled[left[1 - at], : payoffs.actions].T.copy()
            for action in _never_best(scaled, left[at], payoffs):
                pulse()
                rivals = [rival for rival in left[at] if rival != action]
                contest = _Contest(
                    payoffs, action, rivals, left[1 - at], scaled[rivals] - scaled[action]
                )
                if by := rivals and (contest.by_a_mix(solver) if with_mixes else contest.by_one()):
                    left[at].remove(action)
                    yield Removal(SIDES[at], action, by)
        has_changed = sum(map(len, left)) < before
        if with_mixes and not has_changed:
            return
        with_mixes = not has_changed


def _never_best(scaled: np.ndarray, actions: list[int], payoffs: Payoffs) -> list[int]:
    """Those that are not clearly the best reply to some action."""
    ranked = np.sort(scaled[actions], axis=0)
    leads = ranked[-1] - ranked[-2] > 4 * payoffs.scaling_error if len(actions) > 1 else False
    return [action for action in actions if not np.any((scaled[action] == ranked[-1]) & leads)]


@dataclass
class _Contest:
    payoffs: Payoffs
    action: int
    rivals: list[int]
    against: list[int]
    margins: np.ndarray  # of each rival over the action, scaled

    def by_one(self) -> list[tuple[int, Fraction]]:
        least = self.margins.min(axis=1)
        for at in np.argsort(-least)[: np.count_nonzero(least > -4 * self.payoffs.scaling_error)]:
            if min(self._exact_margins([self.rivals[at]])[0]) > 0:
                return [(self.rivals[at], Fraction(1))]
        return []

    def by_a_mix(self, solver: Solver) -> list[tuple[int, Fraction]]:
        """One exists exactly if the zero-sum game of the margins has a positive value."""
        rough = solver(Game(self.margins), "float")
        if (self.margins @ rough.y).max() < -_CLEAR - 4 * self.payoffs.scaling_error:
            return []
        margins = self._exact_margins(self.rivals)
        exact = solver(Game(margins), "auto").exact
        assert exact
        weights: Weights = weights_of(exact)[0]
        if min(sum(map(mul, weights, column)) for column in zip(*margins, strict=True)) <= 0:
            return []
        return [pair for pair in zip(self.rivals, fractions_of(weights), strict=True) if pair[1]]

    def _exact_margins(self, rivals: list[int]) -> list[list[mpq]]:
        rows = self.payoffs.in_integers([self.action, *rivals], self.against)
        own, *others = ([mpq(entry, unit) for entry in row] for row, unit in rows)
        return [[theirs - ours for theirs, ours in zip(row, own, strict=True)] for row in others]
