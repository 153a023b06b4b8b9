"""The classes of actions that the logit branch plays alike, found by colour refinement.

A profile is flat, and each part of it is a player's mix, or an information set's. Classes are kept
if, wherever each class has one weight, its members have one expected payoff. That covers players
who are alike, also after relabelling or in a cycle, and copies of an action. Expected payoffs are
polynomials or their ratios, so two that agree exactly at a random point agree everywhere.
"""

import math
import random
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import accumulate

import numpy as np
from gmpy2 import mpq

from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats

ExpectedPayoffs = Callable[[list[mpq]], Sequence[mpq]]  # each action's, all in one unit
_WEIGHT_BITS = 60  # two that differ agree at a point with a chance of about their degree / 2⁶⁰


def alike_actions(parts: list[slice], expected: ExpectedPayoffs) -> list[int]:
    """Each action's class. Two parts share no class, or have the same ones in equal proportions.

    `expected` is only asked about profiles that play every action.
    """
    classes, weights, rng = [0] * parts[-1].stop, [1], random.Random(0)
    while True:
        check_cancelled()
        profile: list[mpq] = []
        for part in parts:
            total = sum(weights[number] for number in classes[part])
            profile += (mpq(weights[number], total) for number in classes[part])
        finer = _refined(parts, classes, expected(profile))
        if max(finer) + 1 in (len(weights), len(classes)):
            return finer
        classes, weights = finer, [1 + rng.getrandbits(_WEIGHT_BITS) for _ in range(max(finer) + 1)]


def _refined(parts: list[slice], classes: list[int], payoffs: Sequence[mpq]) -> list[int]:
    """Only the differences of a part's payoffs matter, so each is compared with its part's best."""
    marks: list[Hashable] = []
    kinds: dict[Hashable, int] = {}
    for part in parts:
        best = max(payoffs[part])
        own = [*zip(classes[part], (best - payoff for payoff in payoffs[part]), strict=True)]
        counts = Counter(own)
        common = math.gcd(*counts.values())
        proportions = frozenset((mark, count // common) for mark, count in counts.items())
        kind = kinds.setdefault(proportions, len(kinds))
        marks += ((kind, mark) for mark in own)
    return _numbered(marks)


def _numbered(marks: Iterable[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(mark, len(numbers)) for mark in marks]


class Quotient:
    """Parts that are alike are one side. Classes are numbered side after side."""

    def __init__(self, parts: list[slice], classes: list[int]) -> None:
        self.parts, self.classes = parts, np.array(classes)
        # The first action of each class, and the first part of each side, which holds those.
        self.representatives = np.unique(self.classes, return_index=True)[1]
        firsts = {*self.representatives.tolist()}
        self.sides = [at for at, part in enumerate(parts) if part.start in firsts]
        self.counts = [len({*classes[parts[at]]}) for at in self.sides]  # of each side's classes
        self.starts = np.array([0, *accumulate(self.counts[:-1])])
        copies: list[int] = []
        for part in parts:
            copies += map(Counter(classes[part]).__getitem__, classes[part])
        self.copies = np.array(copies)  # of each action: how many of its part are in its class

    def lifted(self, mixes: list[np.ndarray]) -> Floats:
        """From each side's mix of classes to the flat profile."""
        return np.concatenate(mixes).astype(np.float64)[self.classes] / self.copies
