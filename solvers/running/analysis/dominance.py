"""Iterated strict dominance, by actions and by mixes. Floats propose a mix; integers check it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from operator import mul
from typing import Any

import numpy as np
from gmpy2 import mpq

from solvers.bimatrix.dominance import joint_actions, remove_dominated
from solvers.bimatrix.game import Game
from solvers.core.exact_profile import weights_of
from solvers.core.payoffs import Payoffs
from solvers.core.profile import Profile
from solvers.core.rationals import fractions_of
from solvers.interrupt import check_cancelled, in_blocks
from solvers.kernels.arrays import Floats, Ints

Solver = Callable[[Game, str], Profile]  # a game and an arithmetic; it raises when time is up
_CLEAR_MARGIN = 1e-9


@dataclass(frozen=True)
class Removal:
    """One step of iterated strict dominance.

    Attributes:
        player: "row" or "column"; in an `NPlayerGame`, the player's position.
        action: The position of the action that is removed.
        by: The mix that beats it against all that the others had left, as (action, probability)
            pairs. A single action has probability 1.
    """

    player: str | int
    action: int
    by: list[tuple[int, Fraction]]


def removals(sides: Sequence[Payoffs], names: Sequence[Any], solver: Solver) -> Iterator[Removal]:
    """Mixes are tried only when no action beats another."""
    tables, left = [own.in_true_order() for own in sides], [np.arange(own.actions) for own in sides]
    while True:
        for player, action, rival in remove_dominated(tables, left):
            yield Removal(names[player], action, [(rival, Fraction(1))])
        before = sum(map(len, left))
        for at, payoffs in enumerate(sides):
            against = joint_actions(tables, left, at)
            for action in _never_best_replies(tables[at], left[at], against):
                rivals = left[at][left[at] != action]
                if by := _dominating_mix(payoffs, action, rivals, against, solver):
                    left[at] = rivals
                    yield Removal(names[at], action, by)
        if sum(map(len, left)) == before:
            return


def _never_best_replies(table: Floats, actions: Ints, against: Ints) -> list[int]:
    """Only these can be dominated: the actions that are a best reply to no pure profile."""
    is_best = np.zeros(len(actions), bool)
    for rows in in_blocks(len(against), len(actions)):
        block = table[against[rows]].take(actions, axis=1)
        is_best |= (block == block.max(axis=1, keepdims=True)).any(axis=0)
    return actions[~is_best].tolist()


def _dominating_mix(
    payoffs: Payoffs, action: int, rivals: Ints, against: Ints, solver: Solver
) -> list[tuple[int, Fraction]]:
    """One exists exactly if the zero-sum game of the rivals' margins has a positive value."""
    rough = np.empty((len(rivals), len(against)))
    for rows in in_blocks(len(against), 2 * len(rivals)):
        block = payoffs.scaled[against[rows]]
        rough[:, rows] = block.take(rivals, axis=1).T - block[:, action]
    if (rough @ solver(Game(rough), "float").y).max() < -_CLEAR_MARGIN - 4 * payoffs.scaling_error:
        return []
    lines = payoffs.in_integers([action, *rivals.tolist()], against.tolist())
    own, *others = ([mpq(entry, unit) for entry in line] for line, unit in lines)
    margins = [_difference(line, own) for line in others]
    exact = solver(Game(margins), "auto").exact
    assert exact
    weights = weights_of(exact)[0]
    for column in zip(*margins, strict=True):
        check_cancelled()
        if sum(map(mul, weights, column)) <= 0:
            return []
    return [pair for pair in zip(rivals.tolist(), fractions_of(weights), strict=True) if pair[1]]


def _difference(line: list[mpq], other: list[mpq]) -> list[mpq]:
    check_cancelled()
    return [one - another for one, another in zip(line, other, strict=True)]
