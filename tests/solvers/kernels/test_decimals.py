from decimal import Decimal

import numpy as np

from solvers.kernels.numbers.decimals import shortest_decimals
from tests.support.effort import cases


def test_digits_are_those_that_python_prints():
    rng, count = np.random.default_rng(0), cases(20_000, 400_000)
    sizes = 10 ** rng.uniform(-8, 18, count)
    edges = np.concatenate([2.0 ** np.arange(-30, 60), [float(f"1e{p}") for p in range(-9, 19)]])
    floats = np.concatenate(
        [
            sizes,
            [float(f"{size:.{at % 17}e}") for at, size in enumerate(-sizes)],
            sizes.astype(np.float32),
            rng.integers(2**40, 2**53, count) / 2.0 ** rng.integers(0, 12, count),  # ties
            *(edges * (1 + step * 2.0**-53) for step in range(-4, 5)),
            [0, -0.0, 5e-324, 1.7e308, 0.1 + 0.2, 100, 1200.5],
        ]
    )
    digits, exponents = shortest_decimals(floats)
    for value, number, power in zip(
        *(a.tolist() for a in (floats, digits, exponents)), strict=True
    ):
        assert Decimal(number).scaleb(power) == Decimal(repr(value)), value
        assert power >= 0 or number % 10 or "e" in repr(value), value
