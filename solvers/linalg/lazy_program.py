"""A `Program` in floats, on HiGHS, with rows added as they are violated.

An optimum can turn on probabilities or gains far below any float tolerance. So each basis is
solved exactly, and the program is rescaled about its errors and solved again (iterative
refinement: Gleixner, Steffy and Wolter, 2016).
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from gmpy2 import mpq

from solvers.kernels.arrays import Floats, Ints
from solvers.linalg.highs import (
    INFINITY,
    ITERATION_LIMIT,
    LARGEST_LIMIT,
    OPTIMAL,
    add_rows,
    new_model,
)
from solvers.linalg.program import (
    COLUMN,
    ROW,
    Basis,
    ExactBasis,
    Program,
    Sparse,
    product,
    scale_of,
)
from solvers.linalg.simplex import improvements

VIOLATED = 1e-10
Row = tuple[Any, Ints, Floats]  # its name, its columns and its entries
_MOST_REFINEMENTS, _MOST_MAGNIFIED = 30, 2**900
_MOST_SIMPLEX_ITERATIONS = 2500  # before the interior-point method takes over
_FIXING_RATIO = 10**5  # a reduced cost so many times the greatest, but negative, fixes its variable


class LazyProgram:
    def __init__(
        self, exact: Program, objective: Floats, violated_rows: Callable[[Floats], Iterable[Row]]
    ) -> None:
        tolerances = {
            "primal_feasibility_tolerance": VIOLATED,
            "dual_feasibility_tolerance": VIOLATED,
        }
        self._model = new_model(0, INFINITY, -objective, presolve="off", **tolerances)
        add_rows(self._model, 1, 1, (np.arange(len(objective)), 1.0))
        self._exact, self._violated_rows, self.iterations = exact, violated_rows, 0
        self._rows: dict[Any, Row] = {}
        self._origin: Sparse = {}
        self._unit = mpq(1)  # of the origin's weights, magnified
        self._float_origin = np.zeros(len(objective))
        self._fixed: set[Any] = set()

    def add(self, rows: Iterable[Row]) -> bool:
        """False if it has them all already."""
        fresh = {row[0]: row for row in rows if row[0] not in self._rows}
        if fresh:
            self._rows |= fresh
            _, places, entries = zip(*fresh.values(), strict=True)
            starts = np.cumsum([0, *map(len, places)])
            bounds = np.array([*map(self._lower_bound, fresh)]), np.full(len(fresh), INFINITY)
            nonzeros = np.concatenate(places), np.concatenate(entries)
            self._model.addRows(len(fresh), *bounds, starts[-1], starts[:-1], *nonzeros)
        return bool(fresh)

    def relaxations(self, all_rows: Iterable[Row] | None = None) -> Iterator[Floats]:
        """Each round's optimum. The last violates no row, unless HiGHS gave up. If the rounds
        take too long, `all_rows` are added and solved by an interior-point method."""
        while True:
            iterations_left = max(_MOST_SIMPLEX_ITERATIONS - self.iterations, 1)
            self._run(LARGEST_LIMIT if all_rows is None else iterations_left)
            if all_rows is not None and self._model.getModelStatus() == ITERATION_LIMIT:
                self.add(all_rows)
                self._run(LARGEST_LIMIT, "ipm")
                all_rows = None
            if self._model.getModelStatus() != OPTIMAL:
                return
            z = self._float_origin + self._model.getSolution().col_value
            yield z / z.sum()
            if not self.add(self._violated_rows(z)):
                return

    def _run(self, most_iterations: int, solver: str = "simplex") -> None:
        self._model.setOptionValue("solver", solver)
        self._model.setOptionValue("simplex_iteration_limit", most_iterations)
        self._model.run()
        self.iterations += 1 + max(self._model.getInfo().simplex_iteration_count, 0)

    def bound(self, unit: mpq) -> mpq:
        """Before any refinement: an exact upper bound on the optimum, from the positive duals.
        `unit` is what 1 in the float objective is in the exact one."""
        costs = [mpq(entry) for entry in self._exact.objective]
        for name, dual in zip(self._rows, self._model.getSolution().row_dual[1:], strict=False):
            if 0 < dual < INFINITY:
                factor = unit * mpq(dual * self._size(name)) / scale_of(self._exact, (ROW, name))
                for column, entry in self._exact.row(name).items():
                    costs[column] += factor * entry
        return max(costs)

    def refinements(self) -> Iterator[ExactBasis]:
        """After `relaxations`: ever better bases, for as long as floats can find them."""
        seen = list[Basis]()
        while (indices := self._basis()) not in seen and len(seen) < _MOST_REFINEMENTS:
            basis = ExactBasis(self._exact, indices)
            if not basis.weights and seen:
                return
            yield basis
            seen.append(indices)
            if not (basis.weights and self._refine(basis)):
                return
            for _ in self.relaxations():
                pass
            if self._model.getModelStatus() != OPTIMAL:
                return

    def _basis(self) -> Basis:
        basic = self._model.getBasicVariables()[1].tolist()  # row i is there as -1 - i
        loose = {-1 - at for at in basic if at < 0}
        rows = [name for at, name in enumerate(self._rows, 1) if at not in loose]
        return Basis(sorted(at for at in basic if at >= 0), rows)

    def _refine(self, basis: ExactBasis) -> bool:
        return self._refine_primal(basis) if basis.infeasibilities else self._refine_dual(basis)

    def _refine_primal(self, basis: ExactBasis) -> bool:
        """Move the origin to the basic solution, and scale its worst infeasibility to 1."""
        negative = basis.infeasibilities.items()
        worst = max(mpq(-value, scale_of(self._exact, v)) for v, value in negative)
        if sum(basis.weights.values()) > _MOST_MAGNIFIED * worst:
            return False
        self._move_origin(basis.weights, 1 / worst)
        return True

    def _refine_dual(self, basis: ExactBasis) -> bool:
        """Fix the variables that are far from entering, and scale the best reduced cost to 1."""
        rates = basis.reduced_costs.numerators
        scaled = {v: rate * scale_of(self._exact, v) for v, rate in rates.items()}
        if (most := max(scaled.values(), default=0)) <= 0:
            return False
        self._fixed = {v for v, cost in scaled.items() if cost < -_FIXING_RATIO * most}
        costs = np.zeros(len(self._float_origin))
        for kind, name in scaled.keys() - self._fixed:
            rate = float(mpq(scaled[kind, name], most))
            if kind == COLUMN:
                costs[name] -= rate
            else:
                costs[self._rows[name][1]] -= rate * self._rows[name][2] / self._size(name)
        self._model.changeColsCost(len(costs), np.arange(len(costs)), costs)
        self._move_origin({}, mpq(1))
        return True

    def _move_origin(self, origin: Sparse, unit: mpq) -> None:
        self._origin, self._unit, floats = origin, unit, self._float_origin
        floats[:] = 0
        floats[list(origin)] = [float(weight * unit) for weight in origin.values()]
        upper = np.full(len(floats), INFINITY)
        held = [name for kind, name in self._fixed if kind == COLUMN]
        upper[held] = -floats[held]
        self._model.changeColsBounds(len(floats), np.arange(len(floats)), -floats, upper)
        self._model.changeRowBounds(0, float(not origin), float(not origin))
        for at, name in enumerate(self._rows, 1):
            lower = self._lower_bound(name)
            self._model.changeRowBounds(
                at, lower, lower if (ROW, name) in self._fixed else INFINITY
            )

    def _lower_bound(self, name: Any) -> float:
        if not self._origin:
            return 0.0
        slack = mpq(
            product(self._exact.row(name), self._origin), scale_of(self._exact, (ROW, name))
        )
        return -float(slack * self._unit) * self._size(name)

    def _size(self, name: Any) -> float:
        return float(np.abs(self._rows[name][2]).max())


def proved_improvements(
    program: Program, floats: LazyProgram, known: mpq | None, on_step: Callable[[], object]
) -> Iterator[Sparse]:
    """As `improvements`, from the best basis that refinement reaches."""
    for basis in floats.refinements():
        on_step()
        if not basis.weights:
            break
        if basis.improves_on(known):
            known = basis.value
            yield basis.played()
        if basis.proves_best(known):
            return
    yield from improvements(program, basis, known, on_step)
