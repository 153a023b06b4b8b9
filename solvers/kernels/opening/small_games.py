"""A small game's whole search in one call: a scan for a pure equilibrium, then short paths.

Most of the paths drop an artificial row, a near-uniform mix of the real ones, as `auto`'s centroid
path does. The rest drop real labels, which suits games whose payoffs are not opposed.
"""

from typing import NamedTuple

import numba
import numpy as np

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import STACK, allocating, entry, inline, kernel
from solvers.kernels.measuring.gains import normalise, standing
from solvers.kernels.measuring.pure import next_pure_cell
from solvers.kernels.measuring.scaling import TOLERATED_ERROR, cancellation, extremes, write_scaled
from solvers.kernels.pivoting.factor import refresh, restore
from solvers.kernels.pivoting.path import drop_label
from solvers.kernels.pivoting.vertex import NOWHERE, SIZE, Vertex, blank_vertex
from solvers.kernels.simd import LANES
from solvers.kernels.vectors.dense import add_scaled, clear, dot, set_scaled
from solvers.kernels.vectors.rng import below, uniform

# An outcome: what was found, in how many steps, and the sizes of both bases.
FOUND, STEPS, X_SIZE, Y_SIZE = range(4)
NOTHING, PURE, CENTROID, REAL_LABEL = range(4)
_HANDICAP = 1e-7  # the mix is never a best response, so the path ends by ceasing to play it
_FIRST_CUTOFF, _GROWTH, _JITTER, _SHORT_TRIES, _SHORT_CUTOFF = 2.0, 1.2, 0.9, 4, 10


class Board(NamedTuple):
    """Room for one game at a time."""

    p: Vertex
    q: Vertex
    scratch: Floats
    origin: Ints  # the empty basis, as bits
    rng: Ints


@allocating
def _new_board(rows: int, columns: int) -> Board:
    p, q = blank_vertex(rows + 1, columns), blank_vertex(columns, rows + 1)
    scratch = np.zeros(max(p.matrix.shape[1], q.matrix.shape[1]))
    return Board(
        p, q, scratch, np.zeros(2 + (rows + columns) // 32, np.int64), np.zeros(1, np.int64)
    )


@kernel
def _add_mix(board: Board, jitter: float) -> None:
    p, q, mix = board.p, board.q, board.scratch
    rows, width, total = p.variables - 1, p.matrix.shape[1], 0.0
    clear(mix, 0, len(mix))
    for i in range(rows):
        mix[i] = 1.0 + jitter * (2.0 * uniform(board.rng) - 1.0)
        total += mix[i]
    set_scaled(mix, 0, 1.0 / total, mix, 0, rows)
    clear(p.matrix, rows * width, width)
    for i in range(rows):
        add_scaled(p.matrix, rows * width, mix[i], p.matrix, i * width, width)
    for j in range(q.variables):
        q.matrix[j, rows] = dot(q.matrix, j * q.matrix.shape[1], mix, rows) - _HANDICAP


@kernel
def _path_ends(board: Board, missing: int, cutoff: int, outcome: Ints) -> bool:
    p, q = board.p, board.q
    restore(p, board.origin)
    restore(q, board.origin)
    label, in_q = missing, missing >= p.variables
    for _ in range(cutoff):
        label, in_q = drop_label(p, q, label, in_q), not in_q
        outcome[STEPS] += 1
        if label == missing:
            artificial = p.variables - 1
            is_real = p.place[artificial] == q.place[q.variables + artificial] == NOWHERE
            return is_real and p.counters[SIZE] > 0 and refresh(p) and refresh(q)
        if label == NOWHERE:
            break
    return False


@kernel
def _follow_paths(board: Board, most_steps: int, outcome: Ints) -> int:
    rows, labels = board.p.variables - 1, board.p.variables + board.q.variables
    cutoff, jitter = 8 + _FIRST_CUTOFF * labels, 0.1
    while outcome[STEPS] < most_steps:
        _add_mix(board, jitter)
        if _path_ends(board, rows, min(int(cutoff), most_steps - outcome[STEPS]), outcome):
            return CENTROID
        for _ in range(_SHORT_TRIES):
            label, steps_left = below(board.rng, labels), most_steps - outcome[STEPS]
            if _path_ends(board, label, min(_SHORT_CUTOFF, steps_left), outcome):
                return REAL_LABEL
        cutoff, jitter = cutoff * _GROWTH, _JITTER
    return NOTHING


@inline
def _copy_basis(v: Vertex, mix: Floats, support: Ints, tight: Ints) -> int:
    for i in range(v.counters[SIZE]):
        support[i], tight[i], mix[v.support[i]] = v.support[i], v.tight[i], max(v.value[i], 0.0)
    return v.counters[SIZE]


@kernel
def _search(
    board: Board,
    row_scaled: Floats,
    column_scaled: Floats,
    limits: tuple[int, int],
    x: Floats,
    y: Floats,
    bases: Ints,
    outcome: Ints,
) -> None:
    """`limits` is the seed and the most steps. `bases` gets x's support and tight replies, then
    y's. Everything that it fills starts as zeros."""
    p, q = board.p, board.q
    set_scaled(p.matrix, 0, 1.0, column_scaled, 0, column_scaled.size)
    width = row_scaled.shape[1]
    for j in range(len(y)):
        set_scaled(q.matrix, j * q.matrix.shape[1], 1.0, row_scaled, j * width, width)
    board.rng[0] = limits[0]
    outcome[FOUND] = _follow_paths(board, limits[1], outcome)
    if outcome[FOUND] != NOTHING:
        outcome[X_SIZE] = _copy_basis(p, x, bases[0], bases[1])
        outcome[Y_SIZE] = _copy_basis(q, y, bases[2], bases[3])


@inline
def _measure(
    scaled: Floats, own: Floats, other: Floats, span: tuple[float, float], board: Board, out: Floats
) -> None:
    clear(board.scratch, 0, len(board.scratch))
    width = scaled.shape[1]
    for i in range(len(other)):  # too few for the roundoffs to add up
        if other[i] > 0.0:
            add_scaled(board.scratch, 0, other[i], scaled, i * width, width)
    gain, worst, regret, payoff = standing(own, board.scratch)
    low, high = span
    out[0], out[1], out[2] = gain, worst, regret
    out[3], out[4] = low + (payoff - 1.0) * (high - low), gain * (high - low)


@entry(STACK, STACK, numba.int64, numba.int64, allocates=True)
def open_games(
    a: Floats, b: Floats, seed: int, most_steps: int
) -> tuple[Floats, Floats, Ints, Ints, Floats]:
    """For each game: x, y, the bases, the outcome, and each player's measures. Those are the gain,
    the worst and the total shortfall, all scaled, then the payoff and the gain in the game's units.

    Nothing is found in a game that is not finite, or that floats cannot scale well.
    """
    count, rows, columns = a.shape
    x, y, measures = np.zeros((count, rows)), np.zeros((count, columns)), np.zeros((count, 2, 5))
    bases, outcomes = (
        np.zeros((count, 4, min(rows, columns)), np.int64),
        np.zeros((count, 4), np.int64),
    )
    board, limits = _new_board(rows, columns), (seed, most_steps)
    leaders = np.zeros(columns, np.int64)
    row_scaled = np.zeros((columns, -(-rows // LANES) * LANES))
    column_scaled = np.zeros((rows, board.p.matrix.shape[1]))
    for at in range(count):
        a_span, b_span = extremes(a[at].ravel()), extremes(b[at].ravel())
        if np.isnan(a_span[0] + b_span[0]):
            continue
        leaders[:] = 0
        cell, outcomes[at, STEPS] = next_pure_cell(a[at], b[at], leaders, 0), 1
        if cell >= 0:
            row, column = cell // columns, cell % columns
            x[at, row] = y[at, column] = outcomes[at, X_SIZE] = outcomes[at, Y_SIZE] = 1
            bases[at, 0, 0] = bases[at, 3, 0] = row
            bases[at, 1, 0] = bases[at, 2, 0] = column
            measures[at, 0, 3], measures[at, 1, 3] = a[at, row, column], b[at, row, column]
            outcomes[at, FOUND] = PURE
            continue
        if cancellation(*a_span) <= TOLERATED_ERROR and cancellation(*b_span) <= TOLERATED_ERROR:
            write_scaled(a[at].T, *a_span, row_scaled)
            write_scaled(b[at], *b_span, column_scaled)
            _search(board, row_scaled, column_scaled, limits, x[at], y[at], bases[at], outcomes[at])
        if outcomes[at, FOUND] != NOTHING and normalise(x[at]) and normalise(y[at]):
            _measure(row_scaled, x[at], y[at], a_span, board, measures[at, 0])
            _measure(column_scaled, y[at], x[at], b_span, board, measures[at, 1])
        else:
            outcomes[at, FOUND] = NOTHING
    return x, y, bases, outcomes, measures
