"""Numbers of about 32 digits, each the sum of a high and a low double (Dekker, 1971).

`add` and `multiply` take doubles or lanes alike.
"""

from typing import Any

import numba

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import MATRIX, entry, inline
from solvers.kernels.simd import product_error

Pair = tuple[Any, Any]


@inline
def _normalised(high: Any, low: Any) -> Pair:
    total = high + low
    return total, low - (total - high)


@inline
def add(a: Pair, b: Pair) -> Pair:
    total = a[0] + b[0]
    from_b = total - a[0]
    error = (a[0] - (total - from_b)) + (b[0] - from_b)
    return _normalised(total, error + (a[1] + b[1]))


@inline
def loose_product(a: Pair, b: Pair) -> Pair:
    """Not normalised, which `add` does not need."""
    product = a[0] * b[0]
    return product, product_error(a[0], b[0], product) + (a[0] * b[1] + a[1] * b[0])


@inline
def multiply(a: Pair, b: Pair) -> Pair:
    high, low = loose_product(a, b)
    return _normalised(high, low)


@inline
def divide(a: Pair, b: Pair) -> Pair:
    quotient = a[0] / b[0]
    rest = add(a, loose_product((-quotient, 0.0), b))
    return _normalised(quotient, rest[0] / b[0])


@entry(numba.int64[::1], numba.int64[::1], MATRIX, numba.types.UniTuple(numba.float64, 2), MATRIX)
def scale_decimals(
    digits: Ints, units: Ints, unit_values: Floats, shift: Pair, out: Floats
) -> None:
    """out[:, i] = digits[i] * unit_values[units[i]] + shift."""
    for i in range(len(digits)):
        high = float(digits[i])
        unit = unit_values[units[i], 0], unit_values[units[i], 1]
        product = loose_product((high, float(digits[i] - int(high))), unit)
        out[0, i], out[1, i] = add(product, shift)
