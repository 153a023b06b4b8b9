"""Bases from linear programs: the minimax program, and those of a guessed support."""

from collections.abc import Callable

import numpy as np

from solvers.kernels.arrays import Floats, Ints
from solvers.linalg.highs import INFINITY, LARGEST_LIMIT, OPTIMAL, sparse_model
from solvers.trees.algorithms.polyhedron import Basis, Polyhedron
from solvers.trees.judging import evaluate
from solvers.trees.sequences import PARENT, SequenceForm

Count = Callable[[int], object]  # told of iterations as they are made
_TOLERANCE, _NEGLIGIBLE = 1e-9, 1e-13


def minimax_bases(polyhedron: Polyhedron, count: Count, most: int) -> list[Basis] | None:
    """From the first player's polyhedron in a constant-sum game. The second player's realization
    plan is the program's dual, so its basis is the transpose."""
    every = np.ones(polyhedron.game.count, bool)
    if not (basis := _solve(polyhedron, every, ~every, count, most)):
        return None
    columns = np.roll(basis.rows, -polyhedron.flow_rows)
    rows = np.roll(basis.columns, -polyhedron.plan_columns)
    return [basis, Basis(columns, rows, origin_at_top=True)]


def minimax_cost(game: SequenceForm) -> int:
    """In estimated nanoseconds."""
    return 20 * game.count**2


def moves_above_floors(polyhedron: Polyhedron, floors: Floats, count: Count) -> Ints | None:
    """The basic moves at the optimum of a constant-sum game in which each sequence's weight is at
    least its floor. The opponent's are those whose rows are tight."""
    game, every = polyhedron.game, np.ones(polyhedron.game.count, bool)
    if not (basis := _solve(polyhedron, every, ~every, count, 10 * game.count, floors)):
        return None
    is_basic = np.empty(game.count, bool)
    is_basic[polyhedron.own] = basis.columns[: polyhedron.plan_columns]
    is_basic[polyhedron.theirs] = basis.rows[polyhedron.flow_rows :]
    return game.moves[is_basic[game.moves]]


def guessed_support(game: SequenceForm, behaviour: Floats) -> np.ndarray:
    """A sequence is taken to be played if its weight is more than its shortfall."""
    plan, shortfalls, _ = evaluate(game, behaviour)
    is_played = plan > np.maximum(shortfalls, _NEGLIGIBLE)
    parents = np.arange(game.count)
    parents[game.moves] = np.repeat(game.sets[:, PARENT], game.sizes)
    while not np.array_equal(parents, further := parents[parents]):
        is_played, parents = is_played & is_played[parents], further
    return is_played


def support_bases(
    polyhedra: list[Polyhedron], is_played: np.ndarray, count: Count, most: int
) -> list[Basis] | None:
    """Given the support, the equilibrium conditions are linear, whatever the payoffs add up to."""
    bases = []
    for polyhedron in polyhedra:
        if not (basis := _solve(polyhedron, is_played, is_played, count, most)):
            return None
        bases.append(basis)
    return bases


def _solve(
    polyhedron: Polyhedron,
    may_play: np.ndarray,
    must_tie: np.ndarray,
    count: Count,
    most: int,
    floors: Floats | None = None,
) -> Basis | None:
    """Minimise the opponent's best-reply payoff. None if no optimum is found in `most` steps."""
    is_kept = np.append(may_play[polyhedron.own], np.ones(polyhedron.value_columns, bool))
    (rows, columns, values), places = polyhedron.entries, np.cumsum(is_kept) - 1
    entries = tuple(part[is_kept[columns]] for part in (rows, places[columns], values))
    upper, weights = np.eye(1, polyhedron.rows)[0], places[polyhedron.plan_columns]
    reply_bounds = np.where(must_tie[polyhedron.theirs], 0, -INFINITY)
    lower = np.append(upper[: polyhedron.flow_rows], reply_bounds)
    least = np.append(np.zeros(weights), np.full(polyhedron.value_columns, -INFINITY))
    options = {f"{kind}_feasibility_tolerance": _TOLERANCE for kind in ("primal", "dual")}
    options |= {"simplex_iteration_limit": min(most, LARGEST_LIMIT)}
    cost = np.eye(1, len(least), weights)[0]
    if floors is not None:
        least[:weights] = floors[polyhedron.own]
        # The opponent must put its floors on moves that fall short, which lowers its best payoff.
        forced = np.append(np.zeros(polyhedron.flow_rows), floors[polyhedron.theirs])
        cost += np.bincount(columns, values * forced[rows], len(cost))
    model = sparse_model(entries, lower, upper, least, INFINITY, cost, **options)
    model.run()
    count(max(model.getInfo().simplex_iteration_count, 1))
    if model.getModelStatus() != OPTIMAL:
        return None
    basic = model.getBasicVariables()[1]
    basis = Basis(np.zeros(polyhedron.columns, bool), np.ones(polyhedron.rows, bool))
    basis.columns[np.flatnonzero(is_kept)[basic[basic >= 0]]] = True
    basis.rows[-1 - basic[basic < 0]] = False
    return basis
