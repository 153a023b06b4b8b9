"""Linear programs over a distribution, solved and proved in integers.

The program is: maximise objective · z, over z ≥ 0 that sum to 1 and leave no row negative. From a
basis that floats found, this usually has only to check. Otherwise it pivots by the least-index
criss-cross rule (Terlaky, 1985), which ends from any basis.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from gmpy2 import mpz

from solvers.proof.linear import solve_integers

Sparse = dict[int, Any]  # integers, by column
Variable = tuple[int, Any]  # (0, a column) or (1, a row)


class Program(Protocol):
    objective: list[int]

    def row(self, name: Any) -> Mapping[int, int]: ...

    def negative_rows(self, z: Sparse) -> Iterator[Hashable]:
        """Every row whose product with z is negative. z may have negative entries."""


class Corner(NamedTuple):
    columns: list[int]  # one more than the rows
    rows: list[Any]


def optimum(
    program: Program, corner: Corner, on_pivot: Callable[[], None]
) -> Iterator[tuple[Sparse, bool]]:
    """Feasible weights as they are met, each with whether it is proved optimal, as the last is."""
    if weights_at(program, corner) is None:
        corner = Corner(corner.columns[:1] or [0], [])
    while True:
        z = weights_at(program, corner)
        assert z is not None
        below = _negative(program, z)
        rising = _raisers(program, corner, dict(enumerate(program.objective)))
        if not below:
            yield {column: weight for column, weight in z.items() if weight}, not rising
            if not rising:
                return
        chosen = min(below + rising)
        if chosen in below:
            form = {chosen[1]: 1} if chosen[0] == 0 else program.row(chosen[1])
            entering, leaving = min(_raisers(program, corner, form)), chosen
        else:
            entering, leaving = chosen, min(_negative(program, _direction(program, corner, chosen)))
        columns = {*corner.columns} ^ {name for kind, name in (entering, leaving) if kind == 0}
        rows = {*corner.rows} ^ {name for kind, name in (entering, leaving) if kind == 1}
        corner = Corner(sorted(columns), sorted(rows))
        on_pivot()


def _matrix(program: Program, corner: Corner) -> list[list[int]]:
    rows = map(program.row, corner.rows)
    return [[1] * len(corner.columns), *([row.get(c, 0) for c in corner.columns] for row in rows)]


def _solved(matrix: list[list[int]], right: Sequence[int]) -> tuple[list[mpz], mpz] | None:
    """Numerators, and their positive denominator."""
    bordered = [[*row, -side] for row, side in zip(matrix, right, strict=True)]
    solution = solve_integers([*bordered, [0] * len(matrix) + [1]], [0] * len(matrix) + [1])
    return (solution[:-1], solution[-1]) if solution else None


def weights_at(program: Program, corner: Corner) -> Sparse | None:
    """None unless the corner is a basis."""
    if len(corner.columns) != len(corner.rows) + 1:
        return None
    solved = _solved(_matrix(program, corner), [1] + [0] * len(corner.rows))
    return dict(zip(corner.columns, solved[0], strict=True)) if solved else None


def _negative(program: Program, z: Sparse) -> list[Variable]:
    columns: list[Variable] = [(0, column) for column, weight in z.items() if weight < 0]
    return columns + [(1, name) for name in program.negative_rows(z)]


def _raisers(program: Program, corner: Corner, form: Mapping[int, int]) -> list[Variable]:
    """The nonbasic variables whose rise would raise a linear form."""
    transposed = [[*column] for column in zip(*_matrix(program, corner), strict=True)]
    solved = _solved(transposed, [form.get(column, 0) for column in corner.columns])
    assert solved
    (level, *prices), denominator = solved
    rates = [denominator * form.get(column, 0) - level for column in range(len(program.objective))]
    for name, price in zip(corner.rows, prices, strict=True):
        for column, entry in program.row(name).items() if price else ():
            rates[column] -= price * entry
    columns: list[Variable] = [(0, column) for column, rate in enumerate(rates) if rate > 0]
    return columns + [
        (1, name) for name, price in zip(corner.rows, prices, strict=True) if price > 0
    ]


def _direction(program: Program, corner: Corner, rising: Variable) -> Sparse:
    kind, name = rising
    right = [0, *(int(row == name) for row in corner.rows)]
    if kind == 0:
        right = [-1, *(-program.row(row).get(name, 0) for row in corner.rows)]
    solved = _solved(_matrix(program, corner), right)
    assert solved
    return dict(zip(corner.columns, solved[0], strict=True)) | (
        {name: solved[1]} if kind == 0 else {}
    )
