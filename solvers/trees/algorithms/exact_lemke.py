"""Lemke's path in rationals. It is slow, but always ends at an equilibrium.

At its start no sequence has weight, and all but one move of each set have a shortfall, so there is
no other solution there for the path to come back to. Ties are broken lexicographically.
"""

from collections.abc import Generator

import numpy as np
from gmpy2 import mpq

from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats
from solvers.linalg.sparse import CONSTANT, Row
from solvers.trees.algorithms.lemke import Lcp, best_moves
from solvers.trees.algorithms.polyhedron import Basis

Tableau = dict[int, Row]  # each basic variable, as a sum over the others and the constant
_REMAINING = -(2**62)  # the variable that is 1 less the progress
_GRAIN = 2**20  # the starting shortfalls' denominator, which keeps the rationals short


def follow_exactly(
    lcp: Lcp, shortfalls: Floats, trembles: bool = False
) -> Generator[int, None, list[Row]]:
    """Yield the multiplications that each pivot took, and return each sequence's weight: its
    constant or, if the players tremble, a polynomial in ε for what it has above its floor."""
    best, progress = best_moves(lcp.game, shortfalls), lcp.progress
    tableau = yield from _start(lcp, best, shortfalls, trembles)
    order = {variable: at for at, variable in enumerate(tableau)}
    entering = progress
    while True:
        falling = {v: row for v, row in tableau.items() if row.get(entering, 0) < 0}
        ratios = {v: row.get(CONSTANT, 0) / -row[entering] for v, row in falling.items()}
        least = min(ratios.values())
        tied = [v for v, ratio in ratios.items() if ratio == least]
        tied = _least_by_powers(tableau, tied, entering) if trembles else tied
        leaving = _REMAINING if _REMAINING in tied else _break_tie(tableau, tied, entering, order)
        yield _pivot(tableau, leaving, entering)
        if leaving == _REMAINING:
            break
        if entering == progress:
            del tableau[progress]  # `_REMAINING` stands for it
        entering = int(lcp.partners[leaving])
    plan = [
        {column: entry for column, entry in tableau.get(v, {}).items() if _REMAINING < column < 0}
        for v in lcp.weights.tolist()
    ]
    for root in lcp.game.roots[:-1]:
        plan[root] = {CONSTANT: mpq(1)}
    return plan


def _start(
    lcp: Lcp, best: np.ndarray, shortfalls: Floats, trembles: bool
) -> Generator[int, None, Tableau]:
    """Every row has its slack at first. Those that must be zero are pivoted out and dropped."""
    tableau: Tableau = {}
    for polyhedron, first_row, first_column in lcp.blocks:
        whole = Basis(np.ones(polyhedron.columns, bool), np.ones(polyhedron.rows, bool))
        equations = polyhedron.trembling_rows if trembles else polyhedron.exact_rows
        for at, row in equations(whole).items():
            # The empty sequence's weight is the progress.
            moved = {first_column + c if c >= 0 else c: -entry for c, entry in row.items()}
            if CONSTANT in moved:
                moved[lcp.progress] = moved.pop(CONSTANT)
            tableau[lcp.progress + 1 + first_row + at] = moved
    game, slack = lcp.game, lcp.progress + 1
    for polyhedron, first_row, first_column in lcp.blocks:
        own, theirs = (
            [game.roots[p], *best[game.set_starts[p] : game.set_starts[p + 1]]]
            for p in (polyhedron.player, 1 - polyhedron.player)
        )
        swaps = [(slack + first_row + at, lcp.weights[move]) for at, move in enumerate(own)]
        values = enumerate(theirs, first_column + polyhedron.plan_columns)
        swaps += [(lcp.shortfalls[move], column) for column, move in values][::-1]
        for leaving, entering in swaps:
            yield _pivot(tableau, int(leaving), int(entering), keeps=lcp.partners[leaving] >= 0)
            if lcp.partners[entering] < 0:
                del tableau[int(entering)]  # it is free, or known
    for player in range(2):
        _, span = game.leaf_payoffs.bounds[player]
        for move in range(game.roots[player] + 1, game.roots[player + 1]):
            if (shortfall := int(lcp.shortfalls[move])) in tableau:
                row = tableau[shortfall]
                row[CONSTANT] = span * mpq(1 + int(shortfalls[move] * _GRAIN), _GRAIN)
                if rate := row.pop(lcp.progress, 0) - row[CONSTANT]:
                    row[lcp.progress] = rate
    return tableau | {_REMAINING: {CONSTANT: mpq(1), lcp.progress: mpq(-1)}}


def _least_by_powers(tableau: Tableau, tied: list[int], entering: int) -> list[int]:
    """Of variables that reach zero together if ε is 0, those that come first if it is tiny."""
    for power in sorted({c for v in tied for c in tableau[v] if c < CONSTANT}, reverse=True):
        if len(tied) == 1:
            break
        ratios = {v: tableau[v].get(power, 0) / -tableau[v][entering] for v in tied}
        least = min(ratios.values())
        tied = [v for v in tied if ratios[v] == least]
    return tied


def _break_tie(tableau: Tableau, tied: list[int], entering: int, order: dict[int, int]) -> int:
    """The lexicographic ratio test: the variable that would reach zero first if each starting
    variable were raised by a power of a tiny number. Raising one is lowering it wherever it is no
    longer basic."""
    if len(tied) == 1:
        return tied[0]
    check_cancelled()
    perturbations = {
        v: {
            order[k]: entry / tableau[v][entering]
            for k, entry in [*tableau[v].items(), (v, mpq(-1))]
            if k in order
        }
        for v in tied
    }
    for power in sorted({power for own in perturbations.values() for power in own}):
        least = min(own.get(power, 0) for own in perturbations.values())
        perturbations = {v: own for v, own in perturbations.items() if own.get(power, 0) == least}
    return next(iter(perturbations))


def _pivot(tableau: Tableau, leaving: int, entering: int, keeps: bool = True) -> int:
    row = tableau.pop(leaving)
    inverse = 1 / row.pop(entering)
    row = {column: -inverse * entry for column, entry in row.items()}
    if keeps:
        row[leaving] = inverse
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
