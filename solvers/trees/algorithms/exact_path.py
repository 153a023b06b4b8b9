"""Lemke's path in rationals. It is slow, but always ends at an equilibrium.

At its start no sequence has weight, and all but the key moves have a shortfall, so there is no
other solution there for the path to come back to. Ties are broken lexicographically.
"""

from collections.abc import Generator

import numpy as np
from gmpy2 import mpq

from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats
from solvers.linalg.sparse import CONSTANT, Row
from solvers.trees.algorithms.path import System, key_moves
from solvers.trees.proof.side import Corner

Tableau = dict[int, Row]  # each basic variable, as a sum over the others and the constant
_REMAINING = -2  # the variable that is 1 less the progress
_GRAIN = 2**20  # the starting shortfalls are kept short


def follow_exactly(system: System, shortfalls: Floats) -> Generator[int, None, list[mpq]]:
    """It yields the products that each pivot took, and returns the plan."""
    keys, progress = key_moves(system.game, shortfalls), system.progress
    tableau = yield from _start(system, keys, shortfalls)
    order = {variable: at for at, variable in enumerate(tableau)}
    entering = progress
    while True:
        falling = {v: row for v, row in tableau.items() if row.get(entering, 0) < 0}
        ratios = {v: row.get(CONSTANT, 0) / -row[entering] for v, row in falling.items()}
        least = min(ratios.values())
        tied = [v for v, ratio in ratios.items() if ratio == least]
        leaving = _REMAINING if _REMAINING in tied else _first(tableau, tied, entering, order)
        yield _pivot(tableau, leaving, entering)
        if leaving == _REMAINING:
            break
        if entering == progress:
            del tableau[progress]  # `_REMAINING` stands for it
        entering = int(system.partners[leaving])
    plan = [tableau.get(v, {}).get(CONSTANT, mpq()) for v in system.weights.tolist()]
    for root in system.game.roots[:-1]:
        plan[root] = mpq(1)
    return plan


def _start(system: System, keys: np.ndarray, shortfalls: Floats) -> Generator[int, None, Tableau]:
    """Every row has its slack at first. Those that must be zero are pivoted out and dropped."""
    tableau: Tableau = {}
    for side, first_row, first_column in zip(
        system.sides, system.row_starts, system.column_starts, strict=True
    ):
        whole = Corner(np.ones(side.columns, bool), np.ones(side.rows, bool))
        for at, row in side.exact_rows(whole).items():
            # The empty sequence's weight is the progress.
            moved = {
                system.progress if c == CONSTANT else first_column + c: -v for c, v in row.items()
            }
            tableau[system.progress + 1 + first_row + at] = moved
    game, slack = system.game, system.progress + 1
    for side, first_row, first_column in zip(
        system.sides, system.row_starts, system.column_starts, strict=True
    ):
        own, theirs = (
            [game.roots[p], *keys[game.set_starts[p] : game.set_starts[p + 1]]]
            for p in (side.player, 1 - side.player)
        )
        swaps = [(slack + first_row + at, system.weights[key]) for at, key in enumerate(own)]
        swaps += [
            (system.shortfalls[key], first_column + side.plans + at)
            for at, key in enumerate(theirs)
        ][::-1]
        for leaving, entering in swaps:
            yield _pivot(tableau, int(leaving), int(entering), keeps=system.partners[leaving] >= 0)
            if system.partners[entering] < 0:
                del tableau[int(entering)]  # it is free, or known
    for player in range(2):
        moves, span = (
            range(game.roots[player] + 1, game.roots[player + 1]),
            game.worth.bounds[player][1],
        )
        for move in moves:
            if (shortfall := int(system.shortfalls[move])) in tableau:
                row = tableau[shortfall]
                row[CONSTANT] = span * mpq(1 + int(shortfalls[move] * _GRAIN), _GRAIN)
                if rate := row.pop(system.progress, 0) - row[CONSTANT]:
                    row[system.progress] = rate
    return tableau | {_REMAINING: {CONSTANT: mpq(1), system.progress: mpq(-1)}}


def _first(tableau: Tableau, tied: list[int], entering: int, order: dict[int, int]) -> int:
    """The one that would reach zero first if each starting variable were raised by a power of a
    tiny number. Raising one is lowering it wherever it is no longer basic."""
    if len(tied) == 1:
        return tied[0]
    check_cancelled()
    lifts = {
        v: {
            order[k]: entry / tableau[v][entering]
            for k, entry in [*tableau[v].items(), (v, mpq(-1))]
            if k in order
        }
        for v in tied
    }
    for power in sorted({power for own in lifts.values() for power in own}):
        least = min(own.get(power, 0) for own in lifts.values())
        lifts = {v: own for v, own in lifts.items() if own.get(power, 0) == least}
    return next(iter(lifts))


def _pivot(tableau: Tableau, leaving: int, entering: int, keeps: bool = True) -> int:
    row = tableau.pop(leaving)
    inverse = 1 / row.pop(entering)
    row = {column: -inverse * entry for column, entry in row.items()} | (
        {leaving: inverse} if keeps else {}
    )
    products = len(tableau) // 8
    for other in tableau.values():
        if (factor := other.pop(entering, None)) is not None:
            check_cancelled()
            products += len(row) * (1 + factor.denominator.bit_length() // 256)
            for column, entry in row.items():
                if changed := other.get(column, 0) + factor * entry:
                    other[column] = changed
                else:
                    del other[column]
    tableau[entering] = row
    return products
