"""Jacobians, their inverses and Newton's method, within a region. Nothing here is trusted."""

from typing import NamedTuple

import numba

from solvers.kernels.arrays import Floats
from solvers.kernels.jit import FLOATS, MATRIX, inline, kernel
from solvers.kernels.subdivision.bounds import System

_LEAST_PIVOT = 1e-18
_MOST_STEPS, _CONVERGED = 12, 1e-9


class Scratch(NamedTuple):
    values: Floats  # [vertex, form], of the region in hand
    spare: Floats  # likewise
    point: Floats  # a weight for each of the region's corners
    partials: Floats  # [corner, form]: the value if that corner had all its simplex's weight
    residuals: Floats  # each form's value at the point
    jacobian: Floats  # [form, unknown]
    square: Floats  # [unknown, unknown]
    inverse: Floats  # likewise
    weights: Floats  # one for each unknown
    corners: Floats  # of a cell


SCRATCH = numba.types.NamedTuple(
    [MATRIX, MATRIX, FLOATS, MATRIX, FLOATS, MATRIX, MATRIX, MATRIX, FLOATS, MATRIX], Scratch
)


@kernel
def linearise_at_centre(system: System, scratch: Scratch) -> None:
    for simplex in range(len(system.strides)):
        start, stop = system.starts[simplex], system.starts[simplex + 1]
        for corner in range(start, stop):
            scratch.point[corner] = 1.0 / (stop - start)
    _linearise(system, scratch)


@kernel
def _linearise(system: System, scratch: Scratch) -> None:
    values, point, partials = scratch.values, scratch.point, scratch.partials
    simplices, forms = len(system.strides), values.shape[1]
    for corner in range(len(point)):
        for form in range(forms):
            partials[corner, form] = 0.0
    for vertex in range(len(values)):
        for simplex in range(simplices):
            weight, corner = 1.0, system.corners_of[vertex, simplex]
            for other in range(simplices):
                if other != simplex:
                    weight *= point[system.corners_of[vertex, other]]
            for form in range(forms):
                partials[corner, form] += weight * values[vertex, form]
    for form in range(forms):
        scratch.residuals[form] = 0.0
        for corner in range(system.starts[1]):
            scratch.residuals[form] += point[corner] * partials[corner, form]
        for simplex in range(simplices):
            start = system.starts[simplex]
            for corner in range(start + 1, system.starts[simplex + 1]):
                slope = partials[corner, form] - partials[start, form]
                scratch.jacobian[form, corner - simplex - 1] = slope
    _invert(scratch.jacobian, scratch.square, scratch.inverse)


@inline
def _invert(jacobian: Floats, square: Floats, inverse: Floats) -> None:
    """Gauss-Jordan. A zero pivot is made tiny. The inverse's rows are then sums of equations in
    which the unknowns cancel, and those are what refute a system with too many equations."""
    size = len(square)
    for row in range(size):
        for at in range(size):
            square[row, at], inverse[row, at] = jacobian[row, at], 0.0
        inverse[row, row] = 1.0
    for column in range(size):
        best = column
        for row in range(column + 1, size):
            if abs(square[row, column]) > abs(square[best, column]):
                best = row
        pivot = square[best, column]
        scale = 1.0 / (pivot if abs(pivot) > _LEAST_PIVOT else _LEAST_PIVOT)
        for at in range(size):
            one, two = square[best, at] * scale, inverse[best, at] * scale
            square[best, at], inverse[best, at] = square[column, at], inverse[column, at]
            square[column, at], inverse[column, at] = one, two
        for row in range(size):
            factor = square[row, column]
            if row != column and factor:
                for at in range(size):
                    square[row, at] -= factor * square[column, at]
                    inverse[row, at] -= factor * inverse[column, at]


@kernel
def find_root(system: System, scratch: Scratch, corners: Floats, root: Floats) -> bool:
    """From the point at which `scratch` is linearised. The root may lie outside the region."""
    for _ in range(_MOST_STEPS):
        size = 0.0
        for simplex in range(len(system.strides)):
            start = system.starts[simplex]
            for corner in range(start + 1, system.starts[simplex + 1]):
                step = 0.0
                for form in range(system.unknowns):
                    step += scratch.inverse[corner - simplex - 1, form] * scratch.residuals[form]
                scratch.point[corner] -= step
                scratch.point[start] += step
                size += abs(step)
        _linearise(system, scratch)
        if size < _CONVERGED:
            locate(system, scratch.point, corners, root)
            return True
    return False


@kernel
def locate(system: System, point: Floats, corners: Floats, coordinates: Floats) -> None:
    """From weights on a region's corners to coordinates in the whole product."""
    for simplex in range(len(system.strides)):
        start, stop = system.starts[simplex], system.starts[simplex + 1]
        for at in range(stop - start):
            coordinates[start + at] = 0.0
            for corner in range(start, stop):
                coordinates[start + at] += point[corner] * corners[corner, at]
