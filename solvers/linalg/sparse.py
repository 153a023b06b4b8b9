"""Sparse linear equations in rationals. Whoever uses the solution checks it."""

import heapq
from collections import defaultdict

from gmpy2 import mpq

from solvers.core.literals import clear_denominators
from solvers.interrupt import check_cancelled
from solvers.linalg.linear import solve_with_denominator

Row = dict[int, mpq]  # the entries add up to zero; none of them is zero
CONSTANT = -1  # the column of an unknown that is 1
_LONG_ROW, _MOST_DENSE = 12, 1500  # once every row is so long, lifting beats elimination


def solve_sparse(rows: list[Row]) -> dict[int, mpq]:
    """Overwrites the rows. A free unknown is 0. Of inconsistent rows, those that are eliminated
    first are satisfied."""
    rows_with: dict[int, set[int]] = defaultdict(set)
    for at, row in enumerate(rows):
        for column in row:
            rows_with[column].add(at)
    waiting, left = [(len(row), at) for at, row in enumerate(rows)], {*range(len(rows))}
    heapq.heapify(waiting)
    pivots, solution, may_be_dense = [], {CONSTANT: mpq(1)}, True
    while waiting:
        length, at = heapq.heappop(waiting)
        if at not in left or length != len(row := rows[at]):
            continue
        if may_be_dense and length > _LONG_ROW and len(left) <= _MOST_DENSE:
            may_be_dense = False
            if dense := _solve_dense([rows[other] for other in sorted(left)]):
                solution |= dense
                break
        left.remove(at)
        for column in row:
            rows_with[column].remove(at)
        if unknowns := [column for column in row if column != CONSTANT]:
            column = min(unknowns, key=lambda column: len(rows_with[column]))
            pivots.append((column, entry := row.pop(column), row))
            for other in rows_with.pop(column):
                _subtract(rows[other], rows[other].pop(column) / entry, row, other, rows_with)
                heapq.heappush(waiting, (len(rows[other]), other))
    for column, entry, row in reversed(pivots):
        check_cancelled()
        if total := sum(value * solution[k] for k, value in row.items() if k in solution):
            solution[column] = -total / entry
    return solution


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


def _solve_dense(rows: list[Row]) -> dict[int, mpq] | None:
    columns = sorted({column for row in rows for column in row} - {CONSTANT})
    if len(columns) != len(rows):
        return None
    square, right = [], []
    for row in rows:
        check_cancelled()
        integers = dict(zip(row, map(int, clear_denominators([*row.values()])[0]), strict=True))
        square.append([integers.get(column, 0) for column in columns])
        right.append(-integers.get(CONSTANT, 0))
    if not (solved := solve_with_denominator(square, right)):
        return None
    solution = {}
    for column, numerator in zip(columns, solved[0], strict=True):
        check_cancelled()
        solution[column] = mpq(numerator, solved[1])
    return solution
