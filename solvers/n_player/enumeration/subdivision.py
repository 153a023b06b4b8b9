"""Interval search on a product of simplices. `kernels/subdivision` has the proofs."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import Floats, Ints, Record
from solvers.kernels.subdivision.bounds import MOST_CORNERS, System
from solvers.kernels.subdivision.newton import Scratch
from solvers.kernels.subdivision.search import CELLS, REGIONS, VISITED, subdivide

_MOST_VALUES = 10**6
_MOST_CELLS = 500
_CUTS_PER_UNKNOWN = 50


class Forms(NamedTuple):
    """Multilinear forms on a product of simplices, each with `sizes` corners. A form is an array of
    Python's integers, its values at the vertices. It has an axis for each simplex, of length 1 if
    it does not depend on that one. A solution has no coordinate that is zero."""

    sizes: tuple[int, ...]
    equations: Sequence[np.ndarray]  # zero at a solution; as many as the product has dimensions
    inequalities: Sequence[np.ndarray]  # at most zero there


def can_subdivide(forms: Forms) -> bool:
    values = math.prod(forms.sizes) * (len(forms.equations) + len(forms.inequalities))
    return sum(forms.sizes) <= MOST_CORNERS and values <= _MOST_VALUES


class Subdivision:
    """Once `is_settled`, every solution is in one of the `cells`, and none holds two."""

    def __init__(self, forms: Forms) -> None:
        self._system = system = system_of(forms)
        corners, unknowns = sum(forms.sizes), system.unknowns
        self._scratch = scratch_for(system)
        self._stack = np.empty((_CUTS_PER_UNKNOWN * unknowns, corners, max(forms.sizes)))
        self._stack[0] = _layout(forms.sizes)[-1]
        self._cells, self._roots = np.empty((2, _MOST_CELLS, corners))
        self._counts = np.array([1, 0, 0])
        self.is_stuck = False  # on a region that is too small to cut

    @property
    def is_settled(self) -> bool:
        return not self._counts[REGIONS]

    @property
    def cells(self) -> Floats:
        """Each is the points that have no coordinate below these."""
        return self._cells[: self._counts[CELLS]]

    @property
    def unsettled_point(self) -> Floats:
        """The centre of the region that it was working on."""
        simplices = np.split(self._stack[self._counts[REGIONS] - 1], self._system.starts[1:-1])
        return np.concatenate([own.mean(axis=0)[: len(own)] for own in simplices])

    def roots(self, meter: Record, most_regions: float) -> Iterator[Floats | None]:
        """A point near the root of each new cell. None marks a moment at which a turn may end. It
        can be called again with a higher limit."""
        while not (self.is_settled or self.is_stuck) and self._counts[VISITED] < most_regions:
            count, arrays = len(self.cells), (self._stack, self._cells, self._roots, self._counts)
            self.is_stuck = not subdivide(self._system, self._scratch, *arrays, meter)
            yield self._roots[count] if len(self.cells) > count else None


def system_of(forms: Forms) -> System:
    """Each form is divided by its largest value. Python rounds a quotient of integers correctly,
    however long they are."""
    every, unknowns = [*forms.equations, *forms.inequalities], sum(forms.sizes) - len(forms.sizes)
    assert len(forms.equations) == unknowns
    values = np.empty((*forms.sizes, len(every)))
    for at, form in enumerate(every):
        values[..., at] = form / (max(map(abs, form.flat)) or 1)
    return System(values.reshape(-1, len(every)), unknowns, *_layout(forms.sizes)[:-1])


def scratch_for(system: System) -> Scratch:
    corners, unknowns, forms = system.starts[-1], system.unknowns, system.values.shape[1]
    return Scratch(
        values=np.empty_like(system.values),
        spare=np.empty_like(system.values),
        point=np.empty(corners),
        partials=np.empty((corners, forms)),
        residuals=np.empty(forms),
        jacobian=np.empty((forms, unknowns)),
        square=np.empty((unknowns, unknowns)),
        inverse=np.empty((unknowns, unknowns)),
        weights=np.empty(unknowns),
        corners=np.empty((corners, unknowns + 1)),
    )


@lru_cache(maxsize=8)
def _layout(sizes: tuple[int, ...]) -> tuple[Ints, Ints, Ints, Floats]:
    """A system's `starts`, `strides` and `corners_of`, and the corners of the whole product."""
    starts = np.array([0, *accumulate(sizes)])
    strides = np.array([math.prod(sizes[at + 1 :]) for at in range(len(sizes))])
    corners_of = np.ascontiguousarray(np.indices(sizes).reshape(len(sizes), -1).T + starts[:-1])
    return starts, strides, corners_of, np.vstack([np.eye(size, max(sizes)) for size in sizes])
