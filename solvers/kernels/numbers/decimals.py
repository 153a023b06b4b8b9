"""The decimal digits of many floats at once."""

import msgspec
import numba
import numpy as np

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import INTS, entry, inline

_COMMA, _MINUS, _POINT, _ZERO, _NINE, _EXPONENT = b",-.09e"


def shortest_decimals(floats: Floats) -> tuple[Ints, Ints]:
    """Each finite float's shortest decimal, as digits and the power of ten that multiplies them."""
    digits, exponents = np.empty((2, floats.size), np.int64)
    parse_decimals(
        np.frombuffer(msgspec.json.encode(floats.ravel().tolist()), np.uint8), digits, exponents
    )
    return digits.reshape(floats.shape), exponents.reshape(floats.shape)


@inline
def _read_number(text: np.ndarray, at: int) -> tuple[int, int, int]:
    """Its digits as an integer, how many of them follow the point, and where it ends."""
    number, point, sign = 0, -1, -1 if text[at] == _MINUS else 1
    while text[at] <= _NINE and text[at] != _COMMA:
        if text[at] >= _ZERO:
            number = 10 * number + (int(text[at]) - _ZERO)
        elif text[at] == _POINT:
            point = at
        at += 1
    return sign * number, 0 if point < 0 else at - point - 1, at


@entry(numba.types.Array(numba.uint8, 1, "C", readonly=True), INTS, INTS)
def parse_decimals(text: np.ndarray, digits: Ints, exponents: Ints) -> None:
    at = 0
    for i in range(len(digits)):
        number, places, at = _read_number(text, at + 1)
        power = 0
        if text[at] == _EXPONENT:
            power, _, at = _read_number(text, at + 1)
        while places > 0 and number % 10 == 0:
            number, places = number // 10, places - 1
        digits[i], exponents[i] = number, power - places
