"""A program of `solvers.proof.simplex` in floats, on HiGHS, with rows added as they are broken.

An optimum can have probabilities far below any float tolerance. So the exact point at a corner that
is not quite feasible becomes the origin, and the program is magnified about it and solved on
(iterative refinement: Gleixner, Steffy and Wolter, 2016).
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from gmpy2 import mpq

from solvers.kernels.arrays import Floats, Ints
from solvers.proof.simplex import Corner, Program, Sparse, weights_at
from solvers.searching.highs import INFINITY, OPTIMAL, add_rows, new_model

BROKEN = 1e-10
Row = tuple[Any, Ints, Floats]  # its name, its columns and its entries
_MOST_ZOOMS, _MOST_MAGNIFIED = 40, 2**900


class LazyProgram:
    def __init__(
        self, exact: Program, objective: Floats, broken_rows: Callable[[Floats], Iterable[Row]]
    ) -> None:
        tolerances = {"primal_feasibility_tolerance": BROKEN, "dual_feasibility_tolerance": BROKEN}
        self._model = new_model(0, INFINITY, -objective, presolve="off", **tolerances)
        add_rows(self._model, 1, 1, (np.arange(len(objective)), 1.0))
        self._exact, self._broken_rows, self.iterations = exact, broken_rows, 0
        self._sizes: dict[Any, float] = {}  # each row's largest entry
        self._origin: Sparse = {}
        self._unit = mpq(1)  # of the origin's weights, magnified

    def add(self, rows: Iterable[Row]) -> bool:
        """False if it has them all already."""
        fresh = list({row[0]: row for row in rows if row[0] not in self._sizes}.values())
        if fresh:
            self._sizes |= {name: float(np.abs(entries).max()) for name, _, entries in fresh}
            places, entries = (np.concatenate([row[part] for row in fresh]) for part in (1, 2))
            starts = np.cumsum([0, *(len(row[1]) for row in fresh[:-1])])
            bounds = self._floors(row[0] for row in fresh), np.full(len(fresh), INFINITY)
            self._model.addRows(len(fresh), *bounds, len(places), starts, places, entries)
        return bool(fresh)

    def relaxations(self) -> Iterator[Floats]:
        """Each round's optimum. After the last, `corner` is as near as floats can bring it."""
        origin = np.zeros(len(self._exact.objective))
        for _ in range(_MOST_ZOOMS):
            while True:
                self._model.run()
                self.iterations += 1 + self._model.getInfo().simplex_iteration_count
                if self._model.getModelStatus() != OPTIMAL:
                    return
                z = origin + self._model.getSolution().col_value
                yield z / z.sum()
                if not self.add(self._broken_rows(z)):
                    break
            if not self._zoom(origin):
                return

    def corner(self) -> Corner:
        basic = self._model.getBasicVariables()[1].tolist()  # row i is there as -1 - i
        loose = {-1 - at for at in basic if at < 0}
        rows = [name for at, name in enumerate(self._sizes, 1) if at not in loose]
        return Corner(sorted(at for at in basic if at >= 0), rows)

    def _zoom(self, origin: Floats) -> bool:
        """Make the corner's worst fault about 1. False if it has none, or none that floats hold."""
        z = weights_at(self._exact, self.corner())
        if z is None:
            return False
        faults = [*z.values(), *(self._slack(name, z) for name in self._exact.negative_rows(z))]
        worst = -min(faults)
        if worst <= 0 or sum(z.values()) > _MOST_MAGNIFIED * worst or z == self._origin:
            return False
        self._origin, self._unit = z, 1 / mpq(worst)
        origin[:] = 0
        origin[list(z)] = [float(weight * self._unit) for weight in z.values()]
        columns, rows = len(origin), len(self._sizes)
        self._model.changeColsBounds(
            columns, np.arange(columns), -origin, np.full(columns, INFINITY)
        )
        self._model.changeRowBounds(0, 0, 0)
        for at, floor in zip(range(1, rows + 1), self._floors(self._sizes), strict=True):
            self._model.changeRowBounds(at, floor, INFINITY)
        return True

    def _floors(self, names: Iterable[Any]) -> Floats:
        if not self._origin:
            return np.array([0.0 for _ in names])
        slacks = ((self._slack(name, self._origin), self._sizes[name]) for name in names)
        return np.array([-float(slack * self._unit) * size for slack, size in slacks])

    def _slack(self, name: Any, z: Sparse) -> mpq:
        """Of the row scaled to a largest entry of 1."""
        row = self._exact.row(name)
        product = sum(entry * z[column] for column, entry in row.items() if column in z)
        return mpq(product, max(map(abs, row.values())) or 1)
