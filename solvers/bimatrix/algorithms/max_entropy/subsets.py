"""The equilibrium of greatest entropy, over each maximal Nash subset.

A constant-sum game has one such subset. If the sum only nearly is, there may be several, and none
of them is called best unless all have been listed.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from solvers.bimatrix.algorithms.enumerate.search import Enumeration
from solvers.bimatrix.algorithms.enumerate.whole_list import listed_while
from solvers.bimatrix.algorithms.max_entropy.face import Face, entropy
from solvers.bimatrix.algorithms.max_entropy.maximum import TOLERANCE, maximum_on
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
    maximiser = _Maximiser(game, first, channel)
    if is_constant_sum(game):
        return is_isolated(game, *first) or maximiser.maximise(first)
    maximiser.maximise(first)
    listed = listed_while(game, seed, channel.step)
    is_proved = bool(listed.complete) and all(c.nash_subsets for c in listed.components or ())
    for pair, is_alone in _centroids(listed):
        if is_alone:
            maximiser.consider(pair)
        elif sum(math.log(len(played(mix))) for mix in pair) > maximiser.most + TOLERANCE:
            is_proved &= maximiser.maximise(pair)
    return is_proved


def most_entropy(game: Game, pair: Pair, on_step: Callable[[], object]) -> tuple[Pair, bool]:
    """The pair of greatest entropy in this one's Nash subset, and whether that is proved. The
    second face is taken against the first maximum, so the two are an equilibrium."""
    (row, column), (x, y) = players(game), pair
    x, x_is_proved = maximum_on(Face(row, column, y), x, on_step)
    y, y_is_proved = maximum_on(Face(column, row, x), y, on_step)
    return (x, y), x_is_proved and y_is_proved


class _Maximiser:
    def __init__(self, game: Game, first: Pair, channel: Channel) -> None:
        self._game, self._channel = game, channel
        self.most = pair_entropy(first)
        self._is_first = True

    def maximise(self, pair: Pair) -> bool:
        pair, is_proved = most_entropy(self._game, pair, self._channel.step)
        self.consider(pair)
        return is_proved

    def consider(self, pair: Pair) -> None:
        if self._is_first or pair_entropy(pair) > self.most + TOLERANCE:
            self.most, self._is_first = pair_entropy(pair), False
            self._channel.offer(Candidate(pair, NAME))


def pair_entropy(pair: Pair) -> float:
    return entropy(rounded(pair[0])) + entropy(rounded(pair[1]))


def _centroids(listed: Enumeration) -> Iterator[tuple[Pair, bool]]:
    """The centroid of each maximal Nash subset, and whether that is all of it."""
    pairs = [weights_of(one.exact) for one in listed.equilibria or () if one.exact]
    for component in listed.components or ():
        for subset in component.nash_subsets or ():
            x, y = (_centroid([pairs[at][side] for at in subset]) for side in (0, 1))
            yield (x, y), len(subset) == 1


def _centroid(strategies: list[Weights]) -> Weights:
    distinct = {tuple(probabilities(weights)) for weights in strategies}
    return clear_denominators([*np.array([*distinct], object).sum(axis=0)])[0]
