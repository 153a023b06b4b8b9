"""The decimal digits of many floats at once."""

import msgspec
import numba
import numpy as np

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import FLOATS, INTS, entry, inline
from solvers.kernels.simd import product_error

_COMMA, _MINUS, _POINT, _ZERO, _NINE, _EXPONENT = b",-.09e"
_UNSURE = 1000  # as an exponent
_TENS = np.array([float(10**power) for power in range(23)])  # all that doubles hold exactly
_LEAST, _MOST = 2.0**-18, 2.0**49  # the sizes that one of those powers can scale to 17 digits
_TWOS = 2.0 ** np.arange(-18, 49)
_MARGIN = 1e-9  # far above the rounding of a distance below 100


def shortest_decimals(floats: Floats) -> tuple[Ints, Ints]:
    """Each finite float's shortest decimal, as digits and the power of ten that multiplies them."""
    flat = np.array(floats, float).ravel()
    digits, exponents = np.empty((2, floats.size), np.int64)
    if compute_decimals(flat, flat.view(np.int64), digits, exponents):
        unsure = np.flatnonzero(exponents == _UNSURE)
        text = np.frombuffer(msgspec.json.encode(flat[unsure].tolist()), np.uint8)
        parsed = np.empty((2, len(unsure)), np.int64)
        parse_decimals(text, parsed[0], parsed[1])
        digits[unsure], exponents[unsure] = parsed
    return digits.reshape(floats.shape), exponents.reshape(floats.shape)


@inline
def _shortest(size: float, two_power: int) -> tuple[int, int]:
    """Of a size between 2**two_power and twice that. Scaled to 17 digits, it is exactly an integer
    and a fraction. The decimals that round to it are those within `reach`, which is from 0.55 to
    11.2. The shortest is a multiple of 100 if one is that near, or else the nearest of 10 or of 1.
    """
    places = 15 - (two_power * 78913 >> 18)  # 78913 / 2¹⁸ is about log₁₀ 2
    places += size * _TENS[places] < 1e16
    high = size * _TENS[places]
    low = product_error(size, _TENS[places], high)
    whole, fraction = int(high) + int(np.rint(low)), low - np.rint(low)
    reach = _TWOS[two_power + 18] * 2.0**-53 * _TENS[places]
    hundreds, tens = (whole + 50) // 100, (whole + 5 - (fraction < 0)) // 10
    to_hundred, to_ten = abs(whole - 100 * hundreds + fraction), abs(whole - 10 * tens + fraction)
    if to_hundred < reach - _MARGIN and (size != _TWOS[two_power + 18] or to_hundred == 0):
        places -= 2
        for step in (8, 4, 2, 1):
            if places >= step and hundreds % 10**step == 0:
                hundreds, places = hundreds // 10**step, places - step
        return hundreds, -places
    # Ties, and a power of two, which has nearer neighbours below, are left to msgspec's printer.
    closest_call = min(to_hundred - reach, abs(to_ten - reach), 5 - to_ten, 0.5 - abs(fraction))
    if closest_call < _MARGIN or size == _TWOS[two_power + 18]:
        return 0, _UNSURE
    is_shorter = int(to_ten < reach)
    return whole + is_shorter * (tens - whole), is_shorter - places


@entry(FLOATS, INTS, INTS, INTS)
def compute_decimals(floats: Floats, bits: Ints, digits: Ints, exponents: Ints) -> int:
    """Ten times quicker than printing them. Returns how many it is unsure of."""
    unsure = 0
    for i in range(len(floats)):
        size, number, exponent = abs(floats[i]), 0, 0
        if _LEAST <= size < _MOST:
            number, exponent = _shortest(size, (int(bits[i]) >> 52 & 0x7FF) - 1023)
        elif size:
            exponent = _UNSURE
        digits[i], exponents[i] = number * (1 - 2 * int(floats[i] < 0)), exponent
        unsure += exponent == _UNSURE
    return unsure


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
