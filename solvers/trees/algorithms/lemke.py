"""Lemke's path in the sequence form, in floats (von Stengel, van den Elzen and Talman, 2002).

It starts at the best replies to a prior, and moves the equations' right side in a straight line to
that of the game. A little weight enters each information set on the way, or else the sets that a
player's own moves rule out would make every step a tie. Invariant: no sequence has both a weight
and a shortfall.
"""

from collections.abc import Generator

import numpy as np

from solvers.core.lazy import lazy
from solvers.kernels.arrays import Floats, Ints
from solvers.linalg.highs import SMALLEST_ENTRY
from solvers.linalg.sparse_basis import Singular, SparseBasis
from solvers.trees.algorithms.polyhedron import Basis, Entries, Polyhedron
from solvers.trees.judging import evaluate
from solvers.trees.sequences import PARENT, SequenceForm

_INFLOW, _LEAST = 1e-6, 1e-9  # of the prior's weight; and at the least
_JITTER, _LEAST_JITTER = 1e-3, 1e-6  # of the set's greatest shortfall
_LEAST_RATE, _SLACK = 1e-11, 1e-12


class Lcp:
    """The linear complementarity problem: both polyhedra as one system. The variables are the
    columns, the progress along the path, and the rows' slacks."""

    def __init__(self, polyhedra: list[Polyhedron]) -> None:
        first, second = polyhedra
        self.game = first.game
        self.rows, self.progress = first.rows + second.rows, first.columns + second.columns
        self.row_starts, self.column_starts = (0, first.rows), (0, first.columns)
        self.polyhedra = polyhedra
        self.blocks = [*zip(polyhedra, self.row_starts, self.column_starts, strict=True)]
        # Each sequence's weight and shortfall among the variables.
        own, theirs = np.arange(first.plan_columns), np.arange(second.plan_columns)
        self.weights = np.append(own, first.columns + theirs)
        rows = first.rows + second.flow_rows + own, first.flow_rows + theirs
        self.shortfalls = self.progress + 1 + np.concatenate(rows)
        self.partners = np.full(self.progress + 1 + self.rows, -1)
        moves = self.game.moves
        self.partners[self.weights[moves]] = self.shortfalls[moves]
        self.partners[self.shortfalls[moves]] = self.weights[moves]

    @lazy
    def _entries(self) -> Entries:
        shifted = [(p.entries[0] + i, p.entries[1] + j, p.entries[2]) for p, i, j in self.blocks]
        rows, columns, values = map(np.concatenate, zip(*shifted, strict=True))
        values[np.abs(values) <= SMALLEST_ENTRY] = 0
        return rows, columns, values

    def left_side(self, variables: Floats) -> Floats:
        """What each row comes to at these values, leaving out the progress."""
        rows, columns, values = self._entries
        slacks = variables[self.progress + 1 :]
        totals = slacks + np.bincount(rows, values * variables[columns], self.rows)
        totals[np.abs(totals) <= SMALLEST_ENTRY] = 0
        return totals

    def factored(self, basic: Ints, progress_column: Floats, right: Floats) -> SparseBasis:
        added = np.arange(self.rows), np.full(self.rows, self.progress), progress_column
        rows, columns, values = map(np.append, self._entries, added)
        return SparseBasis((rows, columns, values), right, self.progress + 1, basic)

    def starting_basis(self, best: Ints) -> Ints:
        """Each set plays its move in `best`."""
        is_basic = np.arange(len(self.partners)) < self.progress
        moves = self.game.moves
        is_basic[self.weights[moves]], is_basic[self.shortfalls[moves]] = False, True
        is_basic[self.weights[best]], is_basic[self.shortfalls[best]] = True, False
        return np.flatnonzero(is_basic)

    def bases(self, basic: Ints) -> list[Basis]:
        is_basic = np.zeros(len(self.partners), bool)
        is_basic[basic] = True
        columns = np.split(is_basic[: self.progress], self.column_starts[1:])
        return [*map(Basis, columns, np.split(~is_basic[self.progress + 1 :], self.row_starts[1:]))]


def pivot_cost(game: SequenceForm) -> int:
    """In estimated nanoseconds."""
    return 60_000 + 70 * game.count


def best_moves(game: SequenceForm, shortfalls: Floats) -> Ints:
    """In each set, the first move with the least shortfall."""
    return game.moves[np.lexsort((shortfalls[game.moves], game.move_sets))[game.move_starts]]


def follow(
    lcp: Lcp, prior: Floats, rng: np.random.Generator, cutoff: int
) -> Generator[None, None, Ints | None]:
    """Yield at each pivot, and return the basic variables. None if the path is longer than
    `cutoff`, or rounding has lost it."""
    try:
        basis, entering = _start(lcp, prior, rng), lcp.progress
        for _ in range(cutoff):
            yield
            rates = basis.rates(entering)
            is_bounded = lcp.partners[basis.basic] >= 0
            falling = np.flatnonzero(is_bounded & (rates > _LEAST_RATE))
            values = np.maximum(basis.values[falling], 0)
            room = ((values + _SLACK) / rates[falling]).min(initial=np.inf)
            if entering == lcp.progress:
                if room >= 1:
                    return basis.basic
            else:
                at = basis.basic == lcp.progress
                if 0 <= 1 - basis.values[at] + _SLACK <= -rates[at] * min(room, 1e300):
                    return np.where(at, entering, basis.basic)
            if not len(falling):
                return None
            place = falling[(values / rates[falling]).argmin()]
            entering = lcp.partners[basis.pivot(entering, place, rates)]
    except Singular:
        pass
    return None


def _start(lcp: Lcp, prior: Floats, rng: np.random.Generator) -> SparseBasis:
    game, (plan, shortfalls, _) = lcp.game, evaluate(lcp.game, prior)
    best, start = best_moves(game, shortfalls), np.zeros(len(lcp.partners))
    greatest = np.maximum.reduceat(shortfalls[game.moves], game.move_starts)[game.move_sets]
    jitter = (_JITTER * greatest + _LEAST_JITTER) * (1 + rng.random(len(greatest)))
    start[lcp.shortfalls[game.moves]] = shortfalls[game.moves] + jitter
    start[lcp.shortfalls[best]] = 0
    weights, parents = np.full(game.count, _INFLOW), game.sets[:, PARENT]
    inflows = (_INFLOW * plan[parents] + _LEAST) * (1 + rng.random(len(best)))
    weights[game.moves] = 0
    for move, parent, inflow in zip(best.tolist(), parents.tolist(), inflows.tolist(), strict=True):
        weights[move] = weights[parent] + inflow
    start[lcp.weights] = weights
    right = lcp.left_side(start)
    change = right.copy()
    change[[*lcp.row_starts]] -= 1
    return lcp.factored(lcp.starting_basis(best), change, right)
