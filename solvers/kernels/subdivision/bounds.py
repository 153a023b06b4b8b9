"""What is proved of a region, in floats. A list is called complete on the strength of this file.

A region is a product of simplices, given by the `corners` of each. A multilinear form is, anywhere
in it, a convex combination of its values at the region's vertices. So is a sum of such forms, and
so is their Jacobian. Whatever convex condition holds at every vertex therefore holds throughout.

Rounding, with u = 2⁻⁵³ and K ≤ 64 corners in all:
- A system's values are at most 1 in size, and each is within u of the truth.
- Corners are multiples of GRAIN from 0 to 1, so their sums, halves and comparisons are exact.
- `evaluate` takes a convex combination of k numbers for each simplex of k corners, which adds at
  most (k + 1)u. A value at a vertex is so within (2K + 1)u of the truth.
- A weighted sum of at most K such values adds (K + 1)u, for each unit of weight.
That is under 200u, and ERROR is 512u. The rest pays for the rounding of the bounds themselves. An
underflow loses 2⁻¹⁰⁷⁴ at most, and every bound is at least ERROR. An overflow makes a bound
infinite or NaN, and each test is written so that it then fails.
"""

from typing import NamedTuple

import numba

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import INTS, MATRIX, inline, kernel

MOST_CORNERS = 64
GRAIN, ERROR = 2.0**-40, 2.0**-44


class System(NamedTuple):
    """Forms on a product of simplices. The first `unknowns` must be 0, and the rest at most 0.

    The corners of all the simplices are numbered end to end, and a vertex has one of each.
    """

    values: Floats  # [vertex, form]
    unknowns: int  # the product's dimension
    starts: Ints  # each simplex's first corner, and then the number of corners
    strides: Ints  # how far a vertex's number moves with the corner of each simplex
    corners_of: Ints  # [vertex, simplex]


SYSTEM = numba.types.NamedTuple([MATRIX, numba.int64, INTS, INTS, numba.int64[:, ::1]], System)


@kernel
def evaluate(system: System, corners: Floats, values: Floats, spare: Floats) -> None:
    """Every form at every vertex of a region."""
    vertices, forms = values.shape
    source, simplices = system.values, len(system.strides)
    for simplex in range(simplices):
        target = values if (simplices - simplex) % 2 else spare
        start, stride = system.starts[simplex], system.strides[simplex]
        for vertex in range(vertices):
            corner = system.corners_of[vertex, simplex]
            for form in range(forms):
                target[vertex, form] = 0.0
            for at in range(system.starts[simplex + 1] - start):
                share, other = corners[corner, at], vertex + (start + at - corner) * stride
                if share:
                    for form in range(forms):
                        target[vertex, form] += share * source[other, form]
        source = target


@inline
def is_violated(system: System, values: Floats, form: int) -> bool:
    """Whether this one form rules out the whole region."""
    sign = -1.0 if form < system.unknowns and values[0, form] < 0 else 1.0
    for vertex in range(len(values)):  # noqa: SIM110
        if not sign * values[vertex, form] > ERROR:
            return False
    return True


@kernel
def is_refuted(system: System, values: Floats, weights: Floats, inequality: int) -> bool:
    """Whether a weighted sum of the equations, plus one inequality (or -1 for none), is positive
    throughout. At a solution it is at most zero."""
    bound = ERROR
    for form in range(system.unknowns):
        bound += ERROR * abs(weights[form])
    for vertex in range(len(values)):
        total = values[vertex, inequality] if inequality >= 0 else 0.0
        for form in range(system.unknowns):
            total += weights[form] * values[vertex, form]
        if not total > bound:
            return False
    return True


@kernel
def is_one_to_one(system: System, values: Floats, inverse: Floats) -> bool:
    """Whether the equations have at most one solution in the region.

    If ‖I - Y·J‖ < 1 throughout, the mean of J along any segment is nonsingular, so its two ends
    cannot both be solutions (Krawczyk, 1969). Y is `inverse`. J's columns are the derivatives along
    the edges from each simplex's first corner, which are differences of two values.
    """
    for row in range(system.unknowns):
        error = 0.0
        for form in range(system.unknowns):
            error += 2 * system.unknowns * ERROR * abs(inverse[row, form])
        for vertex in range(len(values)):
            norm, column = error, 0
            for simplex in range(len(system.strides)):
                start, stride = system.starts[simplex], system.strides[simplex]
                first = vertex - (system.corners_of[vertex, simplex] - start) * stride
                for at in range(1, system.starts[simplex + 1] - start):
                    entry, other = 0.0, first + at * stride
                    for form in range(system.unknowns):
                        entry += inverse[row, form] * (values[other, form] - values[first, form])
                    norm += abs(entry - 1.0 if column == row else entry)
                    column += 1
            if not norm < 0.99:  # which leaves room for the rounding of this sum
                return False
    return True


@kernel
def corners_above(system: System, floors: Floats, corners: Floats) -> None:
    """The region in which no coordinate is below its floor. Floors are multiples of GRAIN, and not
    negative. Those of a simplex add up to less than 1."""
    for simplex in range(len(system.strides)):
        start, stop, rest = system.starts[simplex], system.starts[simplex + 1], 1.0
        for corner in range(start, stop):
            rest -= floors[corner]
        for corner in range(start, stop):
            for at in range(stop - start):
                corners[corner, at] = floors[start + at]
            corners[corner, corner - start] += rest


@kernel
def lies_above(system: System, corners: Floats, floors: Floats) -> bool:
    for simplex in range(len(system.strides)):
        start, stop = system.starts[simplex], system.starts[simplex + 1]
        for corner in range(start, stop):
            for at in range(stop - start):
                if corners[corner, at] < floors[start + at]:
                    return False
    return True


@kernel
def bisect(corners: Floats, other: Floats, first: int, second: int) -> bool:
    """Cut the edge between two corners of one simplex, leaving a half in `corners` and a half in
    `other`. False if its middle is no multiple of GRAIN, when the halves might leave a gap."""
    for at in range(corners.shape[1]):
        if (corners[first, at] + corners[second, at]) / (2 * GRAIN) % 1.0:
            return False
    for corner in range(len(corners)):
        for at in range(corners.shape[1]):
            other[corner, at] = corners[corner, at]
    for at in range(corners.shape[1]):
        corners[first, at] = other[second, at] = (corners[first, at] + corners[second, at]) / 2
    return True
