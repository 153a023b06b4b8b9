import math
import random
from fractions import Fraction

import numpy as np
import pytest
from gmpy2 import prev_prime

from solvers import Game
from solvers.bimatrix.game import matrices_of
from solvers.interrupt import watching
from solvers.linalg.lifting import solve_by_lifting
from solvers.linalg.linear import solve_integers


def random_rows(size, bits):
    draw = random.Random(size)
    return [[draw.randint(-(2**bits), 2**bits) for _ in range(size)] for _ in range(size)]


def check(solve, rows):
    solution = solve(rows, [1] + [0] * (len(rows) - 1))
    products = [sum(a * z for a, z in zip(row, solution, strict=True)) for row in rows]
    assert products[0] > 0
    assert not any(products[1:])


@pytest.mark.parametrize("solve", [solve_integers, solve_by_lifting])
@pytest.mark.parametrize(("size", "bits"), [(2, 31), (4, 8), (40, 60), (70, 1), (24, 1500)])
def test_integer_systems_are_solved_or_found_singular(solve, size, bits):
    rows = random_rows(size, bits)
    check(solve, rows)
    assert solve([*rows[:-1], rows[0]], [1] + [0] * (size - 1)) is None


def test_rows_of_very_different_lengths():
    rows = random_rows(30, 10)
    rows[7] = [entry * 10**400 + 1 for entry in rows[7]]
    check(solve_by_lifting, rows)


def test_a_prime_that_divides_the_determinant_is_passed_over():
    rows, first = random_rows(30, 20), int(prev_prime(int(2**31.9 / math.sqrt(34))))
    rows[3] = [entry * first for entry in rows[3]]
    check(solve_by_lifting, rows)


def test_a_short_solution_is_found_early_and_a_long_one_can_be_stopped():
    def checks(rows, right):
        counted = []
        with watching(lambda: counted.append(1)):
            solution = solve_by_lifting(rows, right)
        return len(counted), solution

    rows = random_rows(150, 200)
    early, solution = checks(rows, [sum(row) for row in rows])
    assert len(set(solution)) == 1
    assert checks(rows, [1] * 150)[0] > early + 100


def test_floats_become_the_integers_of_their_shortest_decimals():
    rng = np.random.default_rng(0)
    patterns = rng.integers(0, 0x7FF << 52, 4000).view(np.float64)
    edges = [0.0, -0.0, 5e-324, 1.7976931348623157e308, 0.1 + 0.2, 1e22, 1e23, 2.0**53]
    ordinary = [rng.normal(size=2000), rng.normal(size=992).round(3), 2.0 ** np.arange(-500, 500)]
    floats = np.concatenate([patterns, edges, *ordinary]).reshape(-1, 20)
    rows = matrices_of(Game(floats))[0].integer_rows()
    for row, (integers, denominator) in zip(floats.tolist(), rows, strict=True):
        assert [Fraction(n, denominator) for n in integers] == [Fraction(repr(f)) for f in row]
