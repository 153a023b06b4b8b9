"""A basis of a linear program over a distribution, in integers.

The program is: maximise objective · z, over z ≥ 0 that sum to 1 and leave no row negative. Its
variables are the columns' weights and the rows' slacks.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any, NamedTuple, Protocol

from gmpy2 import mpq, mpz

from solvers.core.lazy import lazy
from solvers.linalg.linear import solve_with_denominator

Sparse = dict[int, Any]  # integers, by column
Variable = tuple[int, Any]
COLUMN, ROW = 0, 1


class Program(Protocol):
    objective: list[int]

    @property
    def row(self) -> Callable[[Any], Mapping[int, int]]: ...

    def negative_rows(self, z: Sparse) -> Iterator[Hashable]:
        """Every row whose product with z is negative. z may have negative entries."""


class Basis(NamedTuple):
    """The basic columns, and the rows whose slacks are nonbasic."""

    columns: list[int]  # one more than the rows
    rows: list[Any]

    def exchanged(self, *variables: Variable) -> "Basis":
        columns = {*self.columns} ^ {name for kind, name in variables if kind == COLUMN}
        rows = {*self.rows} ^ {name for kind, name in variables if kind == ROW}
        return Basis(sorted(columns), sorted(rows))


class Rates(NamedTuple):
    """How fast a linear form rises with each nonbasic variable."""

    numerators: dict[Variable, mpz]
    denominator: mpz

    def rising(self) -> list[Variable]:
        return [variable for variable, rate in self.numerators.items() if rate > 0]


def form_of(program: Program, variable: Variable) -> Mapping[int, int]:
    kind, name = variable
    return {name: 1} if kind == COLUMN else program.row(name)


def scale_of(program: Program, variable: Variable) -> int:
    """The unit in which variables can be compared."""
    return max(map(abs, form_of(program, variable).values())) or 1


def product(form: Mapping[int, int], z: Sparse) -> mpz:
    return sum((entry * z[column] for column, entry in form.items() if column in z), mpz())


def negatives(program: Program, z: Sparse) -> dict[Variable, mpz]:
    found = {(COLUMN, column): weight for column, weight in z.items() if weight < 0}
    return found | {(ROW, name): product(program.row(name), z) for name in program.negative_rows(z)}


def value_at(program: Program, z: Sparse) -> mpq:
    return mpq(sum(program.objective[at] * weight for at, weight in z.items()), sum(z.values()))


class ExactBasis:
    def __init__(self, program: Program, indices: Basis) -> None:
        self._program, self.indices = program, indices
        self._rows = [*map(program.row, indices.rows)]
        self._matrix = [[1] * len(indices.columns)]
        self._matrix += ([row.get(column, 0) for column in indices.columns] for row in self._rows)

    @lazy
    def weights(self) -> Sparse:
        """The basic solution. Empty if the matrix is not square, or is singular."""
        if len(self.indices.columns) != len(self._matrix):
            return {}
        solved = solve_with_denominator(self._matrix, [1] + [0] * len(self._rows))
        z = dict(zip(self.indices.columns, solved[0], strict=True)) if solved else {}
        if z and (sum(z.values()) <= 0 or any(product(row, z) for row in self._rows)):
            raise ArithmeticError("the weights do not fit the basis")
        return z

    @lazy
    def infeasibilities(self) -> dict[Variable, mpz]:
        return negatives(self._program, self.weights)

    @lazy
    def reduced_costs(self) -> Rates:
        return self.rates(dict(enumerate(self._program.objective)))

    @lazy
    def value(self) -> mpq:
        return value_at(self._program, self.weights)

    def played(self) -> Sparse:
        return {column: weight for column, weight in self.weights.items() if weight}

    def improves_on(self, known: mpq | None) -> bool:
        return not self.infeasibilities and (known is None or self.value > known)

    def proves_best(self, known: mpq | None) -> bool:
        """Whether its duals prove that no solution is better than the known value."""
        return known is not None and self.value <= known and not self.reduced_costs.rising()

    def rates(self, form: Mapping[int, int]) -> Rates:
        """With no rate positive, these prove that the form is nowhere greater than here. That
        needs the basic columns' rates to be zero, so that is checked and not assumed."""
        transposed = [[*column] for column in zip(*self._matrix, strict=True)]
        solved = solve_with_denominator(
            transposed, [form.get(column, 0) for column in self.indices.columns]
        )
        assert solved
        (level, *duals), denominator = solved
        count = len(self._program.objective)
        rates = [denominator * form.get(column, 0) - level for column in range(count)]
        for row, dual in zip(self._rows, duals, strict=True):
            for column, entry in row.items() if dual else ():
                rates[column] -= dual * entry
        if denominator <= 0 or any(rates[column] for column in self.indices.columns):
            raise ArithmeticError("the duals do not fit the basis")
        numerators = {(COLUMN, at): rate for at, rate in enumerate(rates) if at not in self.weights}
        of_rows = zip(self.indices.rows, duals, strict=True)
        return Rates(numerators | {(ROW, name): dual for name, dual in of_rows}, denominator)

    def direction(self, rising: Variable) -> Sparse:
        kind, name = rising
        right = [0, *(int(row == name) for row in self.indices.rows)]
        if kind == COLUMN:
            right = [-1, *(-row.get(name, 0) for row in self._rows)]
        solved = solve_with_denominator(self._matrix, right)
        assert solved
        own = {name: solved[1]} if kind == COLUMN else {}
        return dict(zip(self.indices.columns, solved[0], strict=True)) | own
