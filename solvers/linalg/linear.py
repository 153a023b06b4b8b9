"""Square integer linear systems, solved exactly and without blocking the clock."""

from collections.abc import Sequence

from gmpy2 import mpz

from solvers.forks import no_forks
from solvers.linalg.lifting import solve_by_lifting

# FLINT is quicker to start, but slower from about this size on, and it cannot be interrupted.
_LARGEST_DIRECT_SIZE, _LARGEST_DIRECT_WORK = 24, 2e10


def solve_integers(rows: list[list[int]], right: list[int]) -> list[mpz] | None:
    """A positive multiple of the solution of rows · z = right, or None if it is singular."""
    size = len(rows)
    if size > _LARGEST_DIRECT_SIZE or size**3 * (_bits(rows) + 64) ** 2 > _LARGEST_DIRECT_WORK:
        return solve_by_lifting(rows, right)
    with no_forks():
        from flint import fmpz_mat  # slow to import, and most small proofs do without

    try:
        solution = fmpz_mat(rows).solve(fmpz_mat(size, 1, right))
    except ZeroDivisionError:
        return None
    return [mpz(int(entry)) for entry in solution.numer_denom()[0].entries()]


def solve_with_denominator(
    rows: list[list[int]], right: Sequence[int]
) -> tuple[list[mpz], mpz] | None:
    """The solution's numerators, and their positive denominator."""
    bordered = [[*row, -side] for row, side in zip(rows, right, strict=True)]
    last = [0] * len(rows) + [1]
    solution = solve_integers([*bordered, last], last)
    return (solution[:-1], solution[-1]) if solution else None


def _bits(rows: list[list[int]]) -> int:
    return max(max(max(row), -min(row)) for row in rows).bit_length()
