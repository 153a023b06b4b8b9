"""Corners from linear programs: the minimax program, and those of a guessed pattern."""

from collections.abc import Callable
from typing import Any

import numpy as np

from solvers.kernels.arrays import Floats
from solvers.linalg.highs import INFINITY, LARGEST_LIMIT, OPTIMAL, sparse_model
from solvers.trees.judging import measured
from solvers.trees.proof.side import Corner, Side
from solvers.trees.sequences import PARENT, SequenceForm

Count = Callable[[int], object]  # told of iterations as they are made
_TOLERANCE, _NEGLIGIBLE = 1e-9, 1e-13


def minimax_corners(side: Side, count: Count, most: int, **options: Any) -> list[Corner] | None:
    """Of a constant-sum game. The opponent's plan is the program's dual, so its corner is the
    transpose of this side's."""
    every = np.ones(side.game.count, bool)
    if not (corner := _solve(side, every, ~every, count, most, **options)):
        return None
    columns = np.append(corner.rows[side.flows :], corner.rows[: side.flows])
    rows = np.append(corner.columns[side.plans :], corner.columns[: side.plans])
    return [corner, Corner(columns, rows, counts_from_top=True)][:: -1 if side.player else 1]


def guessed_pattern(game: SequenceForm, behaviour: Floats) -> np.ndarray:
    """A sequence is taken to be played if its weight is more than its shortfall."""
    plan, shortfalls, _ = measured(game, behaviour)
    is_played = plan > np.maximum(shortfalls, _NEGLIGIBLE)
    parents = np.arange(game.count)
    parents[game.moves] = np.repeat(game.sets[:, PARENT], game.sizes)
    while not np.array_equal(parents, further := parents[parents]):
        is_played, parents = is_played & is_played[parents], further
    return is_played


def pattern_corners(
    sides: list[Side], is_played: np.ndarray, count: Count, most: int
) -> list[Corner] | None:
    """Given who plays what, the conditions are linear, whatever the payoffs add up to."""
    corners = []
    for side in sides:
        if not (corner := _solve(side, is_played, is_played, count, most)):
            return None
        corners.append(corner)
    return corners


def _solve(
    side: Side, may_play: np.ndarray, must_tie: np.ndarray, count: Count, most: int, **options: Any
) -> Corner | None:
    """It keeps the opponent's best reply as low as it can."""
    is_kept = np.append(may_play[side.own], np.ones(side.values, bool))
    (rows, columns, values), places = side.entries, np.cumsum(is_kept) - 1
    entries = tuple(part[is_kept[columns]] for part in (rows, places[columns], values))
    upper, plans = np.eye(1, side.rows)[0], places[side.plans]
    lower = np.append(upper[: side.flows], np.where(must_tie[side.theirs], 0, -INFINITY))
    least = np.append(np.zeros(plans), np.full(side.values, -INFINITY))
    options |= dict.fromkeys(
        ("primal_feasibility_tolerance", "dual_feasibility_tolerance"), _TOLERANCE
    )
    options |= {"simplex_iteration_limit": min(most, LARGEST_LIMIT)}
    model = sparse_model(
        entries, lower, upper, least, INFINITY, np.eye(1, len(least), plans)[0], **options
    )
    model.run()
    count(max(model.getInfo().simplex_iteration_count, 1))
    if model.getModelStatus() != OPTIMAL:
        return None
    basic = model.getBasicVariables()[1]
    corner = Corner(np.zeros(side.columns, bool), np.ones(side.rows, bool))
    corner.columns[np.flatnonzero(is_kept)[basic[basic >= 0]]] = True
    corner.rows[-1 - basic[basic < 0]] = False
    return corner
