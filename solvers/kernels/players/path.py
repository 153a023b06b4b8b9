"""A logit path from a prior, followed loosely: any equilibrium at its end will do.

Each action has a score, and a probability in proportion to its prior times exp(score). On the path
the scores are λ times the expected payoffs. The unknowns are the scores and s = log(1 + λ). Lengths
weigh each score by its probability, so an action that is hardly played costs nothing.
"""

import math

import numba
import numpy as np

from solvers.kernels.arrays import Floats, Ints, Record
from solvers.kernels.jit import FLOATS, INTS, MATRIX, entry, inline, kernel
from solvers.kernels.players.expected_payoffs import PACKED_TENSORS, PackedTensors, linearise_all
from solvers.kernels.simd import LANES
from solvers.kernels.vectors.dense import add_scaled, clear
from solvers.kernels.vectors.meter import METER, charge_step, may_step
from solvers.kernels.vectors.rng import uniform

# A path's vectors. Scores are followed by s, and expected payoffs by the determinant's sign.
PRIOR, POINT, TANGENT, MIX, _EXPECTED, _TRIAL, _MOVE, _AHEAD, _X, _U = range(10)
VECTORS = 10
# `good_for` is the length of step that the point was settled for.
PATH_FIELDS = np.dtype([("length", "f8"), ("pause_at", "f8"), ("good_for", "f8")], align=True)
OPEN, PAUSED, LOST = range(3)
FIRST_LENGTH, _SHORTEST, _AT_A_BIFURCATION, _LONGEST = 0.5, 1e-9, 1e-4, 2.0
_CORRECTIONS = 6
_AIMED_ERROR, _MOST_ERROR, _CONVERGED = 0.15, 0.4, 0.03  # as shares of a step's length
_NOISE = 1e-5  # in a score, from the joint actions that are left out
_LEAST_PULL, _LEAST_CHANCE = 1e-4, 1e-7  # times 1 / (1 + λ): an active action; a joint action


@kernel
def _mix(packed: PackedTensors, prior: Floats, scores: Floats, x: Floats) -> None:
    for block in range(len(packed.offsets)):
        start, stop = packed.starts[block], packed.starts[block] + packed.shape[block]
        top, total = -np.inf, 0.0
        for a in range(start, stop):
            top = max(top, scores[a])
        for a in range(start, stop):
            x[a] = prior[a] * math.exp(max(scores[a] - top, -200.0))
            total += x[a]
        for a in range(start, stop):
            x[a] /= total


@kernel
def _centre(packed: PackedTensors, x: Floats, values: Floats) -> None:
    """Adding a constant to a player's scores changes nothing."""
    for block in range(len(packed.offsets)):
        start, stop, mean = packed.starts[block], packed.starts[block] + packed.shape[block], 0.0
        for a in range(start, stop):
            mean += x[a] * values[a]
        for a in range(start, stop):
            values[a] -= mean


@inline
def _size(x: Floats, move: Floats) -> float:
    squares = move[len(x)] * move[len(x)]
    for a in range(len(x)):
        squares += x[a] * move[a] * move[a]
    return math.sqrt(squares)


@kernel
def _solve(system: Floats, size: int) -> float:
    """Two right sides follow the square part of each row, and become the solutions. Returns the
    sign of the determinant."""
    sign = 1.0
    stride, end = system.shape[1], -(-(size + 2) // LANES) * LANES
    for k in range(size):
        best, start = k, k // LANES * LANES
        for i in range(k + 1, size):
            if abs(system[i, k]) > abs(system[best, k]):
                best = i
        if not abs(system[best, k]) > 0:
            return 0.0
        sign = -sign if (best != k) != (system[best, k] < 0) else sign
        for j in range(k, size + 2):
            system[k, j], system[best, j] = system[best, j], system[k, j]
        for i in range(k + 1, size):
            factor = -system[i, k] / system[k, k]
            add_scaled(system, i * stride + start, factor, system, k * stride + start, end - start)
    for k in range(size - 1, -1, -1):
        first, second = system[k, size], system[k, size + 1]
        for j in range(k + 1, size):
            first -= system[k, j] * system[j, size]
            second -= system[k, j] * system[j, size + 1]
        system[k, size], system[k, size + 1] = first / system[k, k], second / system[k, k]
    return sign


@kernel
def _newton(
    packed: PackedTensors, v: Floats, jacobian: Floats, system: Floats, active: Ints
) -> int:
    """From the trial point: the move back to the path, across the tangent, and the tangent there.
    Only actions likely enough to move others are solved for. Returns the cost, or -1."""
    count = len(active)
    x, u, move, ahead, tangent = v[_X, :count], v[_U], v[_MOVE], v[_AHEAD], v[TANGENT]
    stretch = math.exp(min(v[_TRIAL, count], 50.0))
    _mix(packed, v[PRIOR], v[_TRIAL], x)
    cost, size = linearise_all(packed, x, _LEAST_CHANCE / stretch, u, jacobian), 0
    for a in range(count):
        move[a], ahead[a] = (stretch - 1) * u[a] - v[_TRIAL, a], stretch * u[a]
        if x[a] * stretch > _LEAST_PULL:
            active[size], size = a, size + 1
            _centre(packed, x, jacobian[a])
    _centre(packed, x, move)
    _centre(packed, x, ahead)
    for i in range(size + 1):
        clear(system, i * system.shape[1], -(-(size + 3) // LANES) * LANES)
    for j in range(size):
        b = active[j]
        for i in range(size):
            system[i, j] = (1 - stretch) * x[b] * jacobian[b, active[i]]
        system[j, j] += 1
        system[j, size], system[j, size + 1] = -ahead[b], move[b]
        system[size, j] = x[b] * tangent[b]
    system[size, size], system[size, size + 2] = tangent[count], 1.0
    u[count] = _solve(system, size + 1)
    if u[count] == 0:
        return -1
    move[count], ahead[count] = system[size, size + 1], system[size, size + 2]
    for a in range(count):
        move[a], ahead[a] = move[a] + ahead[a] * move[count], ahead[a] * ahead[count]
    for j in range(size):
        pull = (stretch - 1) * x[active[j]]
        for a in range(count):
            move[a] += pull * system[j, size + 1] * jacobian[active[j], a]
            ahead[a] += pull * system[j, size + 2] * jacobian[active[j], a]
    return cost + size**3 // 12 + 3 * size * count + 30 * count + 200


@kernel
def _correct(
    packed: PackedTensors,
    v: Floats,
    jacobian: Floats,
    system: Floats,
    active: Ints,
    length: float,
    allowed: float,
    meter: Record,
) -> float:
    """Returns the first correction's size, or -1 if the step must be shortened."""
    count, unit = len(active), min(length, 1.0)
    first, settled = 0.0, max(_CONVERGED * unit, _NOISE)
    for correction in range(_CORRECTIONS):
        cost = _newton(packed, v, jacobian, system, active)
        meter["work_left"] -= max(cost, 1000)
        size = _size(v[_X, :count], v[_MOVE])
        if cost < 0 or not size <= allowed:
            break
        for a in range(count + 1):
            v[_TRIAL, a] += v[_MOVE, a]
        first, allowed = size if correction == 0 else first, size / 2
        # An action that had faded may have come back with this very move.
        _mix(packed, v[PRIOR], v[_TRIAL], v[MIX, :count])
        if max(size, _size(v[MIX, :count], v[_MOVE])) < settled:
            return first / unit if v[_TRIAL, count] > -1e-9 else -1.0
        allowed = max(allowed, settled)
    return -1.0


@entry(PACKED_TENSORS, MATRIX, MATRIX, MATRIX, INTS, numba.from_dtype(PATH_FIELDS), METER)
def trace(
    packed: PackedTensors,
    v: Floats,
    jacobian: Floats,
    system: Floats,
    active: Ints,
    path: Record,
    meter: Record,
) -> int:
    """It pauses once s is `pause_at`. At the start, and when steps have grown much shorter, it
    takes one of no length, to settle the point and find the tangent."""
    count = len(active)
    while may_step(meter):
        charge_step(meter, 100)
        settles = not path["good_for"] / 4 < path["length"] <= 2 * path["good_for"]
        length = 0.0 if settles else path["length"]
        for a in range(count + 1):
            v[_TRIAL, a] = v[POINT, a] + length * v[TANGENT, a]
        allowed = 1.0 if settles else max(_MOST_ERROR * min(length, 1.0), _NOISE)
        error = _correct(packed, v, jacobian, system, active, path["length"], allowed, meter)
        # The determinant changes sign only at a bifurcation, or in a jump to another path.
        has_jumped = v[_U, count] != v[_EXPECTED, count] and length > _AT_A_BIFURCATION
        if error < 0 or has_jumped:
            path["length"] /= 2
            _mix(packed, v[PRIOR], v[POINT], v[MIX, :count])
            if settles or path["length"] < _SHORTEST:
                return LOST
            continue
        norm = _size(v[MIX, :count], v[_AHEAD])
        for a in range(count + 1):
            v[POINT, a], v[TANGENT, a] = v[_TRIAL, a], v[_AHEAD, a] / norm
            v[_EXPECTED, a] = v[_U, a]
        _centre(packed, v[MIX, :count], v[POINT])
        path["good_for"] = path["length"]
        if not settles:
            growth = min(max(math.sqrt(_AIMED_ERROR / (error + 1e-9)), 0.6), 2.0)
            path["length"] = min(length * growth, _LONGEST)
        if v[POINT, count] >= path["pause_at"]:
            return PAUSED
    return OPEN


@entry(FLOATS, numba.int64, INTS)
def draw_prior(prior: Floats, sharpness: int, rng: Ints) -> None:
    """Random weights, whose logarithms lie within `sharpness` of each other."""
    for a in range(len(prior)):
        prior[a] = math.exp(sharpness * uniform(rng))
