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


class Corner(NamedTuple):
    columns: list[int]  # one more than the rows
    rows: list[Any]

    def exchanged(self, *variables: Variable) -> "Corner":
        columns = {*self.columns} ^ {name for kind, name in variables if kind == COLUMN}
        rows = {*self.rows} ^ {name for kind, name in variables if kind == ROW}
        return Corner(sorted(columns), sorted(rows))


class Rates(NamedTuple):
    """How fast a linear form rises with each nonbasic variable."""

    numerators: dict[Variable, mpz]
    denominator: mpz

    def rising(self) -> list[Variable]:
        return [variable for variable, rate in self.numerators.items() if rate > 0]


def form_of(program: Program, variable: Variable) -> Mapping[int, int]:
    kind, name = variable
    return {name: 1} if kind == COLUMN else program.row(name)


def size_of(program: Program, variable: Variable) -> int:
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
    def __init__(self, program: Program, corner: Corner) -> None:
        self._program, self.corner = program, corner
        self._rows = [*map(program.row, corner.rows)]
        self._matrix = [[1] * len(corner.columns)]
        self._matrix += ([row.get(column, 0) for column in corner.columns] for row in self._rows)

    @lazy
    def weights(self) -> Sparse:
        """Empty unless the corner is a basis."""
        is_square = len(self.corner.columns) == len(self._matrix)
        solved = (
            solve_with_denominator(self._matrix, [1] + [0] * len(self._rows)) if is_square else None
        )
        z = dict(zip(self.corner.columns, solved[0], strict=True)) if solved else {}
        if z and (sum(z.values()) <= 0 or any(product(row, z) for row in self._rows)):
            raise ArithmeticError("the weights do not fit the basis")
        return z

    @lazy
    def faults(self) -> dict[Variable, mpz]:
        return negatives(self._program, self.weights)

    @lazy
    def gains(self) -> Rates:
        return self.rates(dict(enumerate(self._program.objective)))

    @lazy
    def value(self) -> mpq:
        return value_at(self._program, self.weights)

    def played(self) -> Sparse:
        return {column: weight for column, weight in self.weights.items() if weight}

    def improves_on(self, known: mpq | None) -> bool:
        return not self.faults and (known is None or self.value > known)

    def proves_best(self, known: mpq | None) -> bool:
        """Whether its prices leave nothing worth more than the known value."""
        return known is not None and self.value <= known and not self.gains.rising()

    def rates(self, form: Mapping[int, int]) -> Rates:
        """With no rate positive, these prove that the form is nowhere greater than here. That
        needs the basic columns' rates to be zero, so the solve is not taken at its word."""
        transposed = [[*column] for column in zip(*self._matrix, strict=True)]
        solved = solve_with_denominator(
            transposed, [form.get(column, 0) for column in self.corner.columns]
        )
        assert solved
        (level, *prices), denominator = solved
        count = len(self._program.objective)
        rates = [denominator * form.get(column, 0) - level for column in range(count)]
        for row, price in zip(self._rows, prices, strict=True):
            for column, entry in row.items() if price else ():
                rates[column] -= price * entry
        if denominator <= 0 or any(rates[column] for column in self.corner.columns):
            raise ArithmeticError("the prices do not fit the basis")
        numerators = {(COLUMN, at): rate for at, rate in enumerate(rates) if at not in self.weights}
        priced = zip(self.corner.rows, prices, strict=True)
        return Rates(numerators | {(ROW, name): price for name, price in priced}, denominator)

    def direction(self, rising: Variable) -> Sparse:
        kind, name = rising
        right = [0, *(int(row == name) for row in self.corner.rows)]
        if kind == COLUMN:
            right = [-1, *(-row.get(name, 0) for row in self._rows)]
        solved = solve_with_denominator(self._matrix, right)
        assert solved
        own = {name: solved[1]} if kind == COLUMN else {}
        return dict(zip(self.corner.columns, solved[0], strict=True)) | own
