"""Sparse linear equations in rationals. Whoever uses the solution checks it."""

import heapq
from collections import defaultdict
from collections.abc import Sequence

from gmpy2 import mpq

from solvers.core.literals import clear_denominators
from solvers.interrupt import check_cancelled
from solvers.linalg.linear import solve_with_denominator

Row = dict[int, mpq]  # the entries add up to zero; none of them is zero
CONSTANT = -1  # the column of an unknown that is 1
_LONG_ROW, _MOST_DENSE = 12, 1500  # once every row is so long, lifting beats elimination


def power_of_epsilon(order: int) -> int:
    """The column of an unknown that is εᵏ, for a right side that is a polynomial."""
    return CONSTANT - order


def solve_sparse(rows: list[Row]) -> dict[int, mpq]:
    """The rows are overwritten. An unknown that they leave free is 0, and one that they cannot all
    agree on follows those that were eliminated first."""
    return solve_by_powers(rows, [CONSTANT])[0]


def solve_by_powers(rows: list[Row], powers: Sequence[int]) -> list[dict[int, mpq]]:
    """`solve_sparse` for each of these columns of constants, with one elimination."""
    rows_with: dict[int, set[int]] = defaultdict(set)
    for at, row in enumerate(rows):
        for column in row:
            rows_with[column].add(at)
    waiting, left = [(len(row), at) for at, row in enumerate(rows)], {*range(len(rows))}
    heapq.heapify(waiting)
    pivots, solutions, may_be_dense = [], [{power: mpq(1)} for power in powers], True
    while waiting:
        length, at = heapq.heappop(waiting)
        if at not in left or length != len(row := rows[at]):
            continue
        if may_be_dense and length >= _LONG_ROW + len(powers) and len(left) <= _MOST_DENSE:
            may_be_dense = False
            if dense := _solve_dense([rows[other] for other in sorted(left)], powers):
                solutions = dense
                break
        left.remove(at)
        for column in row:
            rows_with[column].remove(at)
        if unknowns := [column for column in row if column >= 0]:
            column = min(unknowns, key=lambda column: len(rows_with[column]))
            pivots.append((column, entry := row.pop(column), row))
            for other in rows_with.pop(column):
                _subtract(rows[other], rows[other].pop(column) / entry, row, other, rows_with)
                heapq.heappush(waiting, (len(rows[other]), other))
    for solution in solutions:
        for column, entry, row in reversed(pivots):
            if known := row.keys() & solution.keys():
                check_cancelled()
                if total := sum(row[k] * solution[k] for k in known):
                    solution[column] = -total / entry
    return solutions


def _subtract(target: Row, factor: mpq, row: Row, at: int, rows_with: dict[int, set[int]]) -> None:
    if len(row) > 2 or not at % 64:
        check_cancelled()
    for column, value in row.items():
        if column not in target:
            target[column] = -factor * value
            rows_with[column].add(at)
        elif changed := target[column] - factor * value:
            target[column] = changed
        else:
            del target[column]
            rows_with[column].remove(at)


def _solve_dense(rows: list[Row], powers: Sequence[int]) -> list[dict[int, mpq]] | None:
    columns = sorted({column for row in rows for column in row if column >= 0})
    if len(columns) != len(rows):
        return None
    integers, solutions = [], []
    for row in rows:
        check_cancelled()
        integers.append(
            dict(zip(row, map(int, clear_denominators([*row.values()])[0]), strict=True))
        )
    square = [[row.get(column, 0) for column in columns] for row in integers]
    for power in powers:
        solutions.append({power: mpq(1)})
        if not any(right := [-row.get(power, 0) for row in integers]) and power != CONSTANT:
            continue
        if not (solved := solve_with_denominator(square, right)):
            return None
        for column, numerator in zip(columns, solved[0], strict=True):
            check_cancelled()
            solutions[-1][column] = mpq(numerator, solved[1])
    return solutions
