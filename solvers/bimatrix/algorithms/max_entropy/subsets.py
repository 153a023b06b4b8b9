"""The equilibrium of greatest entropy, over each set in which any x goes with any y.

A constant-sum game has one such set. If the sum only nearly is, there may be several, and none of
them is called best unless all have been listed.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from solvers.bimatrix.algorithms.enumerate.search import Enumeration
from solvers.bimatrix.algorithms.enumerate.whole_list import listed_while
from solvers.bimatrix.algorithms.max_entropy.face import Face, entropy
from solvers.bimatrix.algorithms.max_entropy.summit import TOLERANCE, summit
from solvers.bimatrix.checker import played
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.proof.certificate import is_isolated
from solvers.bimatrix.structure import is_constant_sum
from solvers.core.candidate import Candidate
from solvers.core.exact_profile import weights_of
from solvers.core.literals import clear_denominators
from solvers.core.rationals import Weights, probabilities, rounded
from solvers.engine.background.channel import Channel

NAME = "max-entropy"
Pair = tuple[Weights, Weights]


def raise_entropy(game: Game, first: Pair, seed: int, channel: Channel) -> bool:
    """Offer ever better equilibria. True if the last, or else the first, is proved the best."""
    climber = _Climber(game, first, channel)
    if is_constant_sum(game):
        return is_isolated(game, *first) or climber.climb(first)
    climber.climb(first)
    listed = listed_while(game, seed, channel.step)
    is_proved = bool(listed.complete) and all(c.nash_subsets for c in listed.components or ())
    for pair, is_alone in _middles(listed):
        if is_alone:
            climber.consider(pair)
        elif sum(math.log(len(played(mix))) for mix in pair) > climber.most + TOLERANCE:
            is_proved &= climber.climb(pair)
    return is_proved


def most_even(game: Game, pair: Pair, on_step: Callable[[], object]) -> tuple[Pair, bool]:
    """And whether it is proved to be. The second face is taken against the first summit, so the
    two are an equilibrium."""
    (row, column), (x, y) = players(game), pair
    x, x_is_proved = summit(Face(row, column, y), x, on_step)
    y, y_is_proved = summit(Face(column, row, x), y, on_step)
    return (x, y), x_is_proved and y_is_proved


class _Climber:
    def __init__(self, game: Game, first: Pair, channel: Channel) -> None:
        self._game, self._channel = game, channel
        self.most = _entropy(first)
        self._is_first = True

    def climb(self, pair: Pair) -> bool:
        pair, is_proved = most_even(self._game, pair, self._channel.step)
        self.consider(pair)
        return is_proved

    def consider(self, pair: Pair) -> None:
        if self._is_first or _entropy(pair) > self.most + TOLERANCE:
            self.most, self._is_first = _entropy(pair), False
            self._channel.offer(Candidate(pair, NAME))


def _entropy(pair: Pair) -> float:
    return entropy(rounded(pair[0])) + entropy(rounded(pair[1]))


def _middles(listed: Enumeration) -> Iterator[tuple[Pair, bool]]:
    """The middle of each maximal Nash subset, and whether that is all of it."""
    pairs = [weights_of(one.exact) for one in listed.equilibria or () if one.exact]
    for component in listed.components or ():
        for subset in component.nash_subsets or ():
            x, y = (_middle([pairs[at][side] for at in subset]) for side in (0, 1))
            yield (x, y), len(subset) == 1


def _middle(strategies: list[Weights]) -> Weights:
    distinct = {tuple(probabilities(weights)) for weights in strategies}
    return clear_denominators([*np.array([*distinct], object).sum(axis=0)])[0]
