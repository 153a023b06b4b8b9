"""A whole tableau, for polytopes so small that updating every entry is quicker than keeping an
inverse. Nothing here guards against rounding: an end point is measured or proved afterwards."""

from typing import Any, NamedTuple

import numpy as np

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import allocating, inline
from solvers.kernels.simd import LANES, fma, if_greater, lane_min, load, splat, store
from solvers.kernels.vectors.dense import aligned, set_scaled
from solvers.kernels.vectors.rng import uniform

BASIC = -1
_BLOCK = 2 * LANES
# Raising each limit by a different tiny amount breaks ties. It is far above a path's rounding.
_PERTURBATION = 1e-10
_PERTURBED, VALUES = -2, -1  # the lines after those of the variables


class Tableau(NamedTuple):
    """The polytope of weights w ≥ 0 with w · payoffs ≤ 1. A line is a nonbasic variable, and a
    place along it a basic one. A weight has its own action's label, and a slack the opponent's."""

    weights: int
    constraints: int
    first_weight: int  # its label
    first_slack: int
    origin: Floats  # the payoffs, then the perturbed limits and the true ones
    lines: Floats
    line_of: Ints  # each label's, or BASIC
    label_at: Ints  # each place's
    places: Floats  # 0, 1, 2…


@allocating
def new_tableau(weights: int, constraints: int, weights_come_first: bool) -> Tableau:
    """With the payoffs yet to be written into `origin`."""
    width, rng = -(-constraints // _BLOCK) * _BLOCK, np.zeros(1, np.int64)
    origin, places = aligned(weights + 2, width), np.zeros(width)
    for place in range(width):
        origin[_PERTURBED, place], origin[VALUES, place] = 1 + _PERTURBATION * uniform(rng), 1
        places[place] = place
    return Tableau(
        weights,
        constraints,
        0 if weights_come_first else constraints,
        weights if weights_come_first else 0,
        origin,
        aligned(weights + 2, width),
        np.zeros(weights + constraints, np.int64),
        np.zeros(width, np.int64),
        places,
    )


@inline
def return_to_origin(t: Tableau) -> None:
    set_scaled(t.lines, 0, 1.0, t.origin, 0, t.origin.size)
    for line in range(t.weights):
        t.line_of[t.first_weight + line] = line
    for place in range(t.constraints):
        t.line_of[t.first_slack + place], t.label_at[place] = BASIC, t.first_slack + place


@inline
def _blocking_place(t: Tableau, line: int) -> int:
    """The basic variable that falls fastest for its size. BASIC if none falls."""
    width, zero, least = t.lines.shape[1], splat(0.0), splat(_PERTURBATION**2)
    fastest, places = zero, splat(BASIC)
    for j in range(0, width, LANES):
        values = load(t.lines, t.weights * width + j)
        rates = load(t.lines, line * width + j) / if_greater(values, least, values, least)
        places = if_greater(rates, fastest, load(t.places, j), places)
        fastest = if_greater(rates, fastest, rates, fastest)
    best = splat(-lane_min(zero - fastest))
    return int(lane_min(if_greater(best, fastest, splat(width), places)))


@inline
def _unit_and_change(t: Tableau, j: int, line: int, place: int, reciprocal: Any) -> tuple[Any, Any]:
    distance, zero = load(t.places, j) - splat(place), splat(0.0)
    unit = if_greater(distance * distance, zero, zero, splat(1.0))
    return unit, (unit - load(t.lines, line * t.lines.shape[1] + j)) * reciprocal


@inline
def _update_block(t: Tableau, j: int, line: int, place: int, reciprocal: Any) -> None:
    lines, width = t.lines, t.lines.shape[1]
    unit, change = _unit_and_change(t, j, line, place, reciprocal)
    next_unit, next_change = _unit_and_change(t, j + LANES, line, place, reciprocal)
    for other in range(len(lines)):
        at, factor = other * width + j, splat(lines[other, place])
        store(lines, at, fma(factor, change, load(lines, at)))
        store(lines, at + LANES, fma(factor, next_change, load(lines, at + LANES)))
    store(lines, line * width + j, unit + change)
    store(lines, line * width + j + LANES, next_unit + next_change)


@inline
def enter(t: Tableau, label: int) -> int:
    """Make a label's variable basic. Returns the label of the one that leaves, or BASIC."""
    line, width = t.line_of[label], t.lines.shape[1]
    place = _blocking_place(t, line)
    if place == BASIC:
        return BASIC
    reciprocal, first = splat(1.0 / t.lines[line, place]), place // _BLOCK * _BLOCK
    # Each line's factor is its entry at that place, so the block that holds them goes last.
    for j in range(first + _BLOCK, width, _BLOCK):
        _update_block(t, j, line, place, reciprocal)
    for j in range(0, first + 1, _BLOCK):
        _update_block(t, j, line, place, reciprocal)
    leaving = t.label_at[place]
    t.label_at[place], t.line_of[label], t.line_of[leaving] = label, BASIC, line
    return leaving
