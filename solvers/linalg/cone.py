"""Weights that leave no row of an integer matrix negative, found or ruled out exactly."""

from collections.abc import Callable, Collection, Iterator, Sequence

import numpy as np
from gmpy2 import mpq

from solvers.kernels.arrays import Floats, Ints
from solvers.linalg.lazy_program import VIOLATED, LazyProgram, proved_improvements
from solvers.linalg.program import Basis, ExactBasis, Sparse
from solvers.linalg.simplex import improvements

_MOST_FOR_EXACT = 150  # entries, up to which exact pivots are quicker than setting HiGHS up
_ROWS_EACH_ROUND = 50


def weights_in_cone(
    rows: Sequence[Sequence[int]], wanted: Collection[int], on_step: Callable[[], object]
) -> Sparse | None:
    """Some of the weight is on the `wanted` columns. None if it is proved that it cannot be."""
    cone, zero = _Cone(rows, wanted), mpq()
    if len(rows) * cone.width <= _MOST_FOR_EXACT:
        found = improvements(cone, ExactBasis(cone, Basis([cone.width], [])), zero, on_step)
    else:
        floats = LazyProgram(cone, np.array(cone.objective, float), cone.violated_rows)
        for _ in floats.relaxations():
            on_step()
        found = proved_improvements(cone, floats, zero, on_step)
    weights = next(found, None)
    return weights and {column: w for column, w in weights.items() if column < cone.width}


class _Cone:
    """As a `Program`. A last column of zeros keeps it feasible."""

    def __init__(self, rows: Sequence[Sequence[int]], wanted: Collection[int]) -> None:
        self.width = len(rows[0])
        self.objective = [int(column in wanted) for column in range(self.width + 1)]
        self._rows = [{at: int(entry) for at, entry in enumerate(row) if entry} for row in rows]
        self.row = self._rows.__getitem__
        sizes = (max(map(abs, row)) or 1 for row in rows)
        self._scaled = np.array(
            [
                [float(mpq(entry, size)) for entry in row]
                for row, size in zip(rows, sizes, strict=True)
            ]
        )

    def negative_rows(self, z: Sparse) -> Iterator[int]:
        for at, row in enumerate(self._rows):
            if sum(weight * row.get(column, 0) for column, weight in z.items()) < 0:
                yield at

    def violated_rows(self, z: Floats) -> Iterator[tuple[int, Ints, Floats]]:
        totals = self._scaled @ z[:-1]
        for at in np.argsort(totals)[:_ROWS_EACH_ROUND].tolist():
            if totals[at] < -VIOLATED:
                yield at, np.arange(self.width), self._scaled[at]
