"""Exact elimination, on systems whose positive solutions are known. Each needs one of its cases."""

import math

import numpy as np
import pytest
from flint import fmpq_mpoly_ctx

from solvers.engine.refinement import OutOfEffort
from solvers.n_player.enumeration.elimination import solutions
from solvers.n_player.enumeration.subdivision import Forms

ROOT_2, ROOT_3, INFINITE = math.sqrt(2), math.sqrt(3), "infinite"
x, y, z = fmpq_mpoly_ctx.get(("x", "y", "z")).gens()


def multilinear(equations, inequalities):
    """Each unknown has copies that are equal to it, and a power is a product of those."""
    degrees = np.max([[*map(int, one.degrees())] for one in equations + inequalities], axis=0)
    starts, count = np.cumsum([0, *degrees]), sum(degrees)

    def form(terms):
        values = np.zeros([2] * count, object)
        for factors, coefficient in terms:
            values[*(int(at in factors) for at in range(count))] = int(coefficient)
        return values

    def spread(polynomial):
        return form(
            (
                {
                    start + at
                    for start, power in zip(starts, powers, strict=False)
                    for at in range(power)
                },
                c,
            )
            for powers, c in polynomial.terms()
        )

    copies = [form([({at - 1}, 1), ({at}, -1)]) for at in range(count) if at not in starts]
    forms = Forms((2,) * count, [*copies, *map(spread, equations)], [*map(spread, inequalities)])
    return forms, starts[:-1][degrees > 0]


def effort(left):
    def spend(nanoseconds):
        nonlocal left
        if (left := left - nanoseconds) < 0:
            raise OutOfEffort

    return spend


def solved(equations, inequalities):
    forms, starts = multilinear(equations, inequalities)
    found = [*filter(None, solutions(forms, effort(10**9)))]
    if any(one.is_on_continuum for one in found):
        return INFINITE
    ratios = (
        [one.coordinates[2 * at + 1] / one.coordinates[2 * at] for at in starts] for one in found
    )
    return sorted([*map(float, own)] for own in ratios)


CIRCLE = (x - 3) ** 2 + (y - 3) ** 2
NARROW = 100 * (2 * x - 7) ** 2 - 1  # negative only near 7/2
SYSTEMS = {  # equations, what is at most zero, and the solutions
    "only positive roots count": ([(x + 1) * x * (x - 2) * (x**2 - 2)], [], [[ROOT_2], [2]]),
    "a root of two factors is one": ([(x - 1) * (y - 1), x - y], [], [[1, 1]]),
    "each factor is a case": ([(x - 1) * (y - 2), x * y - 6], [], [[1, 6], [3, 2]]),
    "what is solved for is positive": ([x + y - 1, y * z - 4, y - z], [], []),
    "a coefficient may vanish": ([(x - 3) * (y - 3) - (z - 1) ** 2], [CIRCLE], [[3, 3, 1]]),
    "a denominator may be negative": (
        [x * (y - 3) + 1, y**2 - 2],
        [x - 1],
        [[1 / (3 - ROOT_2), ROOT_2]],
    ),
    "a leading coefficient may vanish": (
        [(x - 1) ** 2 * y**3 + y**2 - 2 * x**2, (x - 1) ** 2 * y**4 + y**2 - 2 * x**3],
        [(x - 1) ** 2],
        [[1, ROOT_2]],
    ),
    "two irrationals": ([x**2 - 2, y**2 - 3], [], [[ROOT_2, ROOT_3]]),
    "two minimal polynomials": ([x**2 - 2, x**2 - 3], [y - 1], []),
    "a tie at an irrational": ([x**2 - 2], [x**4 - 4], [[ROOT_2]]),
    "a near tie": ([x**2 - 2], [10**40 * x - math.isqrt(2 * 10**80)], []),
    "and on its other side": ([x**2 - 2], [10**40 * x - math.isqrt(2 * 10**80) - 1], [[ROOT_2]]),
    "roots far apart": ([x**2 - 10**99 * x + 10**9], [], [[1e-90], [1e99]]),
    "an interval": ([], [(x**2 - 2) * (10**9 * x**2 - 2 * 10**9 - 1)], INFINITE),
    "an unbounded interval": ([], [1000 - x], INFINITE),
    "an inequality that only touches": ([], [CIRCLE], [[3, 3]]),
    "inequalities that meet at a point": ([], [x - 1, y - 1, 2 - x - y], [[1, 1]]),
    "an isolated point of a curve": ([CIRCLE], [], [[3, 3]]),
    "a curve with no real point": ([CIRCLE + 1], [], []),
    "a small circle": ([100 * CIRCLE - 1], [], INFINITE),
    "a circle that a line touches": ([CIRCLE - 1], [4 - y], [[3, 4]]),
    "a small triangle": (
        [],
        [5 * x - 2 * y - 10, 5 * y - 2 * x - 10, 13 - 2 * x - 2 * y],
        INFINITE,
    ),
    "a curve that ends at an axis": ([y**3 + y + NARROW], [], INFINITE),
    "a curve that ends at infinity": ([NARROW * y**3 + y**2 + 1], [], INFINITE),
    "an open region that ends at infinity": ([z + NARROW * y + 1], [], INFINITE),
    "a denominator of either sign": (
        [x * (y**2 - 5) - z**2 + 3],
        [x - 3, (y - 2) ** 2 + (z - 1) ** 2],
        [[2, 2, 1]],
    ),
    "a free unknown beside an irrational": ([x**2 - 2], [y - x], INFINITE),
}


@pytest.mark.parametrize("name", SYSTEMS)
def test_systems_whose_solutions_are_known(name):
    equations, inequalities, expected = SYSTEMS[name]
    found = solved(equations, inequalities)
    assert found == (INFINITE if expected == INFINITE else [*map(pytest.approx, expected)])


def test_a_hopeless_system_is_given_up_within_its_effort():
    rng = np.random.default_rng(0)
    equations = [rng.integers(-99, 99, (4, 4, 4)).astype(object) for _ in range(9)]
    with pytest.raises(OutOfEffort):
        list(solutions(Forms((4, 4, 4), equations, []), effort(5 * 10**7)))
