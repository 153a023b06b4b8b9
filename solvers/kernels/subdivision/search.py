"""Bisecting regions, depth first, until each is ruled out or lies in a cell.

A cell is a region about a root that is proved to hold at most one solution. It is centred on the
root, so a root on a plane of bisection gets one cell like any other.

Invariant: every solution is in a cell, or in a region on the stack.
"""

import math

import numba

from solvers.kernels.arrays import Floats, Ints, Record
from solvers.kernels.jit import INTS, MATRIX, entry, inline, kernel
from solvers.kernels.subdivision.bounds import (
    GRAIN,
    SYSTEM,
    System,
    bisect,
    corners_above,
    evaluate,
    is_one_to_one,
    is_refuted,
    is_violated,
    lies_above,
)
from solvers.kernels.subdivision.newton import SCRATCH, Scratch, find_root, linearise_at_centre
from solvers.kernels.vectors.meter import METER, charge_step, may_step

REGIONS, CELLS, VISITED = 0, 1, 2  # places in `counts`
_NEARLY = 1e-10  # a root that fails by more is left to be ruled out
_LEAST_CELL = 2.0**-26


@entry(SYSTEM, SCRATCH, numba.float64[:, :, ::1], MATRIX, MATRIX, INTS, METER)
def subdivide(
    system: System,
    scratch: Scratch,
    stack: Floats,
    cells: Floats,
    roots: Floats,
    counts: Ints,
    meter: Record,
) -> bool:
    """Work for a turn, or until there is a new cell. Each is kept as its floors. False if the
    region on top of the stack can be neither settled nor cut."""
    cost = 300 + 2 * system.values.size * len(scratch.point)
    while counts[REGIONS] and may_step(meter):
        charge_step(meter, cost)
        counts[VISITED] += 1
        top, count = counts[REGIONS] - 1, counts[CELLS]
        corners = stack[top]
        if _is_in_a_cell(system, corners, cells, count) or _is_ruled_out(system, scratch, corners):
            counts[REGIONS] -= 1
            continue
        if count < len(cells) and _add_cell(system, scratch, corners, cells, count, roots[count]):
            counts[CELLS] += 1
            return True
        first, second = _longest_edge(system, corners)
        if top + 1 == len(stack) or not bisect(corners, stack[top + 1], first, second):
            return False
        counts[REGIONS] += 1
    return True


@inline
def _is_in_a_cell(system: System, corners: Floats, cells: Floats, count: int) -> bool:
    for cell in range(count):  # noqa: SIM110
        if lies_above(system, corners, cells[cell]):
            return True
    return False


@kernel
def _is_ruled_out(system: System, scratch: Scratch, corners: Floats) -> bool:
    """By one form, or by a sum of them that is nearly linear in one unknown, or nearly constant.
    If not, `scratch` is left linearised at the region's centre."""
    values, inverse, weights = scratch.values, scratch.inverse, scratch.weights
    evaluate(system, corners, values, scratch.spare)
    for form in range(values.shape[1]):
        if is_violated(system, values, form):
            return True
    linearise_at_centre(system, scratch)
    for simplex in range(len(system.strides)):
        first, stop = system.starts[simplex] - simplex, system.starts[simplex + 1] - simplex - 1
        for row in range(first, stop):
            if is_refuted(system, values, inverse[row], -1):
                return True
        for form in range(system.unknowns):  # the first corner's weight is what the others leave
            weights[form] = 0.0
            for row in range(first, stop):
                weights[form] -= inverse[row, form]
        if is_refuted(system, values, weights, -1):
            return True
    for inequality in range(system.unknowns, values.shape[1]):
        for form in range(system.unknowns):
            weights[form] = 0.0
            for row in range(system.unknowns):
                weights[form] -= scratch.jacobian[inequality, row] * inverse[row, form]
        if is_refuted(system, values, weights, inequality):
            return True
    return False


@kernel
def _add_cell(
    system: System, scratch: Scratch, corners: Floats, cells: Floats, count: int, root: Floats
) -> bool:
    if not is_one_to_one(system, scratch.values, scratch.inverse):
        return False
    if not (find_root(system, scratch, corners, root) and _is_new(root, cells, count)):
        return False
    for inequality in range(system.unknowns, len(scratch.residuals)):
        if scratch.residuals[inequality] > _NEARLY:
            return False
    floors, reach = cells[count], 0.25
    while reach >= _LEAST_CELL:
        for at in range(len(root)):
            floors[at] = math.floor(max(root[at] - reach, 0.0) / GRAIN) * GRAIN
        corners_above(system, floors, scratch.corners)
        evaluate(system, scratch.corners, scratch.values, scratch.spare)
        linearise_at_centre(system, scratch)
        if is_one_to_one(system, scratch.values, scratch.inverse):
            return True
        reach /= 2
    return False


@inline
def _is_new(root: Floats, cells: Floats, count: int) -> bool:
    """Whether it is nearly in the product, and in no cell."""
    for at in range(len(root)):
        if not root[at] > -_NEARLY:
            return False
    for cell in range(count):
        is_inside = True
        for at in range(len(root)):
            is_inside = is_inside and max(root[at], 0.0) >= cells[cell, at]
        if is_inside:
            return False
    return True


@inline
def _longest_edge(system: System, corners: Floats) -> tuple[int, int]:
    first, second, longest = 0, 1, 0.0
    for simplex in range(len(system.strides)):
        start, stop = system.starts[simplex], system.starts[simplex + 1]
        for one in range(start, stop):
            for other in range(one + 1, stop):
                length = 0.0
                for at in range(stop - start):
                    length += (corners[one, at] - corners[other, at]) ** 2
                if length > longest:
                    first, second, longest = one, other, length
    return first, second
