"""A small game's whole search in one call: a scan for a pure equilibrium, then short paths.

Most of the paths drop an artificial row, a near-uniform mix of the real ones, as `auto`'s centroid
path does. The rest drop real labels, which suits games whose payoffs are not opposed.
"""

from typing import NamedTuple

import numba
import numpy as np

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import STACK, allocating, entry, inline, kernel
from solvers.kernels.measuring.gains import normalise, regrets
from solvers.kernels.measuring.pure import next_pure_cell
from solvers.kernels.measuring.scaling import TOLERATED_ERROR, cancellation, extremes, write_scaled
from solvers.kernels.measuring.undominated import new_scan, next_undominated_cell
from solvers.kernels.small_games.tableau import (
    BASIC,
    VALUES,
    Tableau,
    enter,
    new_tableau,
    return_to_origin,
)
from solvers.kernels.vectors.dense import add_scaled, clear, dot, set_scaled
from solvers.kernels.vectors.rng import below, uniform

# An outcome: what was found, in how many steps, and the sizes of both bases.
FOUND, STEPS, X_SIZE, Y_SIZE = range(4)
NOTHING, PURE, CENTROID, REAL_LABEL = range(4)
HANDICAP = 1e-7  # the mix is never a best response, so the path ends by ceasing to play it
_ROUNDED_ZERO = 1e-14  # of weights that sum to at least a half
_FIRST_CUTOFF, _GROWTH, _JITTER, _SHORT_TRIES, _SHORT_CUTOFF = 2.0, 1.2, 0.9, 4, 10


class Workspace(NamedTuple):
    """Reused for each game of a stack."""

    p: Tableau  # the row player's weights, of which the last is the artificial row's
    q: Tableau
    scratch: Floats
    rng: Ints


@allocating
def _new_workspace(rows: int, columns: int) -> Workspace:
    p, q = new_tableau(rows + 1, columns, True), new_tableau(columns, rows + 1, False)
    return Workspace(p, q, np.zeros(max(len(p.places), len(q.places))), np.zeros(1, np.int64))


@inline
def _add_mix(space: Workspace, jitter: float) -> None:
    p, q, mix = space.p.origin, space.q.origin, space.scratch
    rows, width, total = space.p.weights - 1, p.shape[1], 0.0
    clear(mix, 0, len(mix))
    for i in range(rows):
        mix[i] = 1.0 + jitter * (2.0 * uniform(space.rng) - 1.0)
        total += mix[i]
    set_scaled(mix, 0, 1.0 / total, mix, 0, rows)
    clear(p, rows * width, width)
    for i in range(rows):
        add_scaled(p, rows * width, mix[i], p, i * width, width)
    for j in range(space.q.weights):
        q[j, rows] = dot(q, j * q.shape[1], mix, rows) - HANDICAP


@kernel
def _path_ends(space: Workspace, missing: int, cutoff: int, outcome: Ints) -> bool:
    p, q = space.p, space.q
    return_to_origin(p)
    return_to_origin(q)
    label, in_q, artificial = missing, missing >= p.weights, p.weights - 1
    for _ in range(cutoff):
        label, in_q = enter(q, label) if in_q else enter(p, label), not in_q
        outcome[STEPS] += 1
        if label == missing:
            return p.line_of[artificial] != BASIC and q.line_of[artificial] == BASIC
        if label == BASIC:
            break
    return False


@inline
def _follow_paths(space: Workspace, most_steps: int, outcome: Ints) -> int:
    rows, labels = space.p.weights - 1, space.p.weights + space.q.weights
    cutoff, jitter = 8 + _FIRST_CUTOFF * labels, 0.1
    while outcome[STEPS] < most_steps:
        _add_mix(space, jitter)
        if _path_ends(space, rows, min(int(cutoff), most_steps - outcome[STEPS]), outcome):
            return CENTROID
        for _ in range(_SHORT_TRIES):
            label, steps_left = below(space.rng, labels), most_steps - outcome[STEPS]
            if _path_ends(space, label, min(_SHORT_CUTOFF, steps_left), outcome):
                return REAL_LABEL
        cutoff, jitter = cutoff * _GROWTH, _JITTER
    return NOTHING


@inline
def _copy_basis(t: Tableau, mix: Floats, support: Ints, tight: Ints) -> int:
    played = replies = 0
    for place in range(t.constraints):
        action, weight = t.label_at[place] - t.first_weight, t.lines[VALUES, place]
        if 0 <= action < t.weights:
            support[played], mix[action] = action, weight if weight > _ROUNDED_ZERO else 0.0
            played += 1
        if t.line_of[t.first_slack + place] != BASIC:
            tight[replies], replies = place, replies + 1
    return played


@inline
def _search(
    space: Workspace, limits: tuple[int, int], x: Floats, y: Floats, bases: Ints, outcome: Ints
) -> None:
    """`limits` is the seed and the most steps. `bases` gets x's support and tight replies, then
    y's. Everything that it fills starts as zeros."""
    space.rng[0] = limits[0]
    outcome[FOUND] = _follow_paths(space, limits[1], outcome)
    if outcome[FOUND] != NOTHING:
        outcome[X_SIZE] = _copy_basis(space.p, x, bases[0], bases[1])
        outcome[Y_SIZE] = _copy_basis(space.q, y, bases[2], bases[3])


@inline
def _measure(
    scaled: Floats,
    own: Floats,
    other: Floats,
    span: tuple[float, float],
    space: Workspace,
    out: Floats,
) -> None:
    clear(space.scratch, 0, len(space.scratch))
    width = scaled.shape[1]
    for i in range(len(other)):  # too few for the roundoffs to add up
        if other[i] > 0.0:
            add_scaled(space.scratch, 0, other[i], scaled, i * width, width)
    gain, worst, regret, payoff = regrets(own, space.scratch)
    low, high = span
    out[0], out[1], out[2] = gain, worst, regret
    out[3], out[4] = low + (payoff - 1.0) * (high - low), gain * (high - low)


@inline
def _scales_well(span: tuple[float, float]) -> bool:
    return cancellation(span[0], span[1]) <= TOLERATED_ERROR


@entry(STACK, STACK, numba.int64, numba.int64, numba.boolean, allocates=True)
def search_games(
    a: Floats, b: Floats, seed: int, most_steps: int, refines: bool
) -> tuple[Floats, Floats, Ints, Ints, Floats]:
    """For each game: x, y, the bases, the outcome, and each player's measures. Those are the gain,
    the worst and the total shortfall, all scaled, then the payoff and the gain in the game's units.

    If it `refines`, it prefers a pure equilibrium whose actions are undominated, and then a path's
    end: that began from a mix of all the rows, so it is seldom dominated.

    Nothing is found in a game that is not finite, or that floats cannot scale well.
    """
    count, rows, columns = a.shape
    x, y, measures = np.zeros((count, rows)), np.zeros((count, columns)), np.zeros((count, 2, 5))
    bases = np.zeros((count, 4, min(rows, columns)), np.int64)
    outcomes = np.zeros((count, 4), np.int64)
    space, limits = _new_workspace(rows, columns), (seed, most_steps)
    scan = new_scan(rows, columns)
    best_rows, failures = scan[0], scan[1]
    row_scaled, column_scaled = space.q.origin, space.p.origin
    for at in range(count):
        a_span, b_span = extremes(a[at].ravel()), extremes(b[at].ravel())
        if np.isnan(a_span[0] + b_span[0]):
            continue
        best_rows[:] = 0
        cell, outcomes[at, STEPS] = next_pure_cell(a[at], b[at], best_rows, 0), 1
        will_do = cell >= 0
        if will_do and refines:
            failures[:] = 0
            better, will_do = next_undominated_cell(a[at], b[at], cell, rows * columns, scan)
            cell = better if will_do else cell
        if not will_do and _scales_well(a_span) and _scales_well(b_span):
            write_scaled(a[at].T, *a_span, row_scaled)
            write_scaled(b[at], *b_span, column_scaled)
            _search(space, limits, x[at], y[at], bases[at], outcomes[at])
        if outcomes[at, FOUND] != NOTHING and normalise(x[at]) and normalise(y[at]):
            _measure(row_scaled, x[at], y[at], a_span, space, measures[at, 0])
            _measure(column_scaled, y[at], x[at], b_span, space, measures[at, 1])
        elif cell >= 0:
            row, column = cell // columns, cell % columns
            if not will_do:  # a path that failed may have left weights
                x[at], y[at] = 0.0, 0.0
            x[at, row] = y[at, column] = outcomes[at, X_SIZE] = outcomes[at, Y_SIZE] = 1
            bases[at, 0, 0] = bases[at, 3, 0] = row
            bases[at, 1, 0] = bases[at, 2, 0] = column
            measures[at, 0, 3], measures[at, 1, 3] = a[at, row, column], b[at, row, column]
            outcomes[at, FOUND] = PURE
        else:
            outcomes[at, FOUND] = NOTHING
    return x, y, bases, outcomes, measures
