"""Lemke's path in the sequence form, in floats (von Stengel, van den Elzen and Talman, 2002).

It starts at the best replies to a prior, and moves the equations' right side in a straight line to
that of the game. A little weight enters each information set on the way, or else the sets that a
player's own moves rule out would make every step a tie. Invariant: no sequence has both a weight
and a shortfall.
"""

from collections.abc import Generator

import numpy as np

from solvers.kernels.arrays import Floats, Ints
from solvers.linalg.highs import SMALLEST_ENTRY
from solvers.linalg.sparse_basis import Singular, SparseBasis
from solvers.trees.judging import measured
from solvers.trees.proof.side import Corner, Side
from solvers.trees.sequences import PARENT, SequenceForm

_INFLOW, _LEAST = 1e-6, 1e-9  # of the prior's weight; and at the least
_JITTER, _LEAST_JITTER = 1e-3, 1e-6  # of the set's greatest shortfall
_LEAST_RATE, _SLACK = 1e-11, 1e-12


class System:
    """Both sides' equations as one. The variables are the columns, the progress along the path,
    and the rows' slacks."""

    def __init__(self, sides: list[Side]) -> None:
        first, second = self.sides = sides
        self.game = first.game
        self.rows, self.progress = first.rows + second.rows, first.columns + second.columns
        self.row_starts, self.column_starts = (0, first.rows), (0, first.columns)
        # Each sequence's weight and shortfall among the variables.
        self.weights = np.append(np.arange(first.plans), first.columns + np.arange(second.plans))
        rows = (
            first.rows + second.flows + np.arange(first.plans),
            first.flows + np.arange(second.plans),
        )
        self.shortfalls = self.progress + 1 + np.concatenate(rows)
        self.partners = np.full(self.progress + 1 + self.rows, -1)
        moves = self.game.moves
        self.partners[self.weights[moves]] = self.shortfalls[moves]
        self.partners[self.shortfalls[moves]] = self.weights[moves]

    def starting_basis(self, keys: Ints) -> Ints:
        """Each set plays its key move."""
        is_basic = np.arange(len(self.partners)) < self.progress
        is_basic[self.weights[self.game.moves]], is_basic[self.shortfalls[self.game.moves]] = (
            False,
            True,
        )
        is_basic[self.weights[keys]], is_basic[self.shortfalls[keys]] = True, False
        return np.flatnonzero(is_basic)

    def corners(self, basic: Ints) -> list[Corner]:
        is_basic = np.zeros(len(self.partners), bool)
        is_basic[basic] = True
        columns = np.split(is_basic[: self.progress], self.column_starts[1:])
        return [
            *map(Corner, columns, np.split(~is_basic[self.progress + 1 :], self.row_starts[1:]))
        ]


def key_moves(game: SequenceForm, shortfalls: Floats) -> Ints:
    """In each set, the first move with the least."""
    sets = np.repeat(np.arange(len(game.sizes)), game.sizes)
    return game.moves[
        np.lexsort((shortfalls[game.moves], sets))[np.cumsum(game.sizes) - game.sizes]
    ]


def follow(
    system: System, prior: Floats, rng: np.random.Generator, cutoff: int
) -> Generator[None, None, list[Corner] | None]:
    """It yields at each pivot. None if the path is longer than `cutoff`, or rounding has lost
    it."""
    try:
        basis, entering = _start(system, prior, rng), system.progress
        for _ in range(cutoff):
            yield
            rates = basis.rates(entering)
            is_bounded = system.partners[basis.basic] >= 0
            falling = np.flatnonzero(is_bounded & (rates > _LEAST_RATE))
            values = np.maximum(basis.values[falling], 0)
            room = ((values + _SLACK) / rates[falling]).min(initial=np.inf)
            if entering == system.progress:
                if room >= 1:
                    return system.corners(basis.basic)
            elif (
                0
                <= 1 - basis.values[at := basis.basic == system.progress] + _SLACK
                <= -rates[at] * min(room, 1e300)
            ):
                return system.corners(np.where(at, entering, basis.basic))
            if not len(falling):
                return None
            place = falling[(values / rates[falling]).argmin()]
            entering = system.partners[basis.pivot(entering, place, rates)]
    except Singular:
        pass
    return None


def _start(system: System, prior: Floats, rng: np.random.Generator) -> SparseBasis:
    game, (plan, shortfalls, _) = system.game, measured(system.game, prior)
    keys, start = key_moves(game, shortfalls), np.zeros(len(system.partners))
    stakes = np.repeat(
        np.maximum.reduceat(shortfalls[game.moves], np.cumsum(game.sizes) - game.sizes), game.sizes
    )
    jitter = (_JITTER * stakes + _LEAST_JITTER) * (1 + rng.random(len(stakes)))
    start[system.shortfalls[game.moves]] = shortfalls[game.moves] + jitter
    start[system.shortfalls[keys]] = 0
    weights = np.full(game.count, _INFLOW)
    inflows = (_INFLOW * plan[game.sets[:, PARENT]] + _LEAST) * (1 + rng.random(len(keys)))
    weights[game.moves] = 0
    for key, parent, inflow in zip(
        keys.tolist(), game.sets[:, PARENT].tolist(), inflows.tolist(), strict=True
    ):
        weights[key] = weights[parent] + inflow
    start[system.weights] = weights
    placed = zip(system.sides, system.row_starts, system.column_starts, strict=True)
    shifted = [
        (s.entries[0] + row, s.entries[1] + column, s.entries[2]) for s, row, column in placed
    ]
    rows, columns, values = map(np.concatenate, zip(*shifted, strict=True))
    values[np.abs(values) <= SMALLEST_ENTRY] = 0
    right = np.bincount(rows, values * start[columns], system.rows) + start[system.progress + 1 :]
    right[np.abs(right) <= SMALLEST_ENTRY] = 0
    change = right.copy()
    change[[*system.row_starts]] -= 1
    every = np.arange(system.rows)
    entries = (
        np.append(rows, every),
        np.append(columns, 0 * every + system.progress),
        np.append(values, change),
    )
    return SparseBasis(entries, right, system.progress + 1, system.starting_basis(keys))
