"""One payoff or probability: its exact value and its nearest float."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from numbers import Integral, Rational

import numpy as np
from gmpy2 import lcm, mpq, mpz, remove

from solvers.core.errors import quoted
from solvers.core.limits import Limits

EXACT_INTEGERS = 2**53
_MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2212\u2012\u2013\u2014\ufe63\uff0d", "-"))
_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*+)\.?(\d*+)(?:[eE]([+-]?\d++))?", re.ASCII)
_FRACTION = re.compile(r"([+-]?)(\d++) *+/ *+(\d++)", re.ASCII)
_MISSING = re.compile(r"-{0,3}|[+-]?nan|n/?a|<na>", re.IGNORECASE)
_NOT_FINITE = re.compile(r"[+-]?(s?nan|inf|infinity|∞)", re.IGNORECASE)


class BadNumber(ValueError):
    """The message completes a sentence that starts with the number's place."""


def clean(text: str) -> str:
    return text.strip() if text.isascii() else text.strip().translate(_MINUS_SIGNS)


def is_number(text: str) -> bool:
    text = clean(text)
    return bool(_DECIMAL.fullmatch(text) or _FRACTION.fullmatch(text))


def is_missing(item: object) -> bool:
    """Whether an entry is blank, dashed or NaN."""
    if isinstance(item, str):
        return bool(_MISSING.fullmatch(clean(item)))
    if isinstance(item, float | np.floating | Decimal):
        return math.isnan(item)
    return item is None or item is np.ma.masked or type(item).__name__ == "NAType"  # of pandas


def float_value(number: float) -> mpq:
    """A float means the shortest decimal that prints as it."""
    return mpq(repr(number))


def nearest_float(value: mpq) -> float:
    try:
        return int(value.numerator) / int(value.denominator)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def as_float(number: float) -> float:
    """A `reportable` number as a float. Past the range of floats it is an integer."""
    return number if isinstance(number, float) else nearest_float(mpq(number))


def shortest_text(value: mpq) -> str:
    """A form that `mpq` reads back. "1e2000" must not grow into 2,000 characters."""
    if max(value.numerator.bit_length(), value.denominator.bit_length()) < 128:
        return str(value)
    places = max(remove(value.denominator, 2)[1], remove(value.denominator, 5)[1])
    shifted = value * mpz(10) ** places
    if shifted.denominator != 1:
        return str(value)
    digits, zeros = remove(shifted.numerator, 10)
    return min(str(value), f"{digits}e{zeros - places}", key=len)


def exact_value(item: object, limits: Limits) -> mpq:
    if isinstance(item, str):
        return _parse(clean(item), limits)
    if isinstance(item, bool | np.bool_):
        raise BadNumber(f"is the boolean {str(item).lower()}, not a number")
    if isinstance(item, float | np.floating | Decimal):
        return _parse(str(item), limits)
    if isinstance(item, Integral | Rational):
        value = mpq(int(item.numerator), int(item.denominator))
        _check_digits(len(str(max(abs(value.numerator), value.denominator))), limits)
        return value
    kind = {type(None): "null", list: "a list", dict: "an object"}.get(type(item))
    raise BadNumber(f"is {kind or quoted(item)}, not a number")


def _check_digits(count: int, limits: Limits) -> None:
    if count > limits.max_digits:
        raise BadNumber(f"has {count} digits; the limit is {limits.max_digits}")


def _parse(text: str, limits: Limits) -> mpq:
    if match := _FRACTION.fullmatch(text):
        sign, top, bottom = match.groups()
        _check_digits(max(len(top), len(bottom)), limits)
        if not mpz(bottom, 10):
            raise BadNumber(f"is {quoted(text)}, which divides by zero")
        value = mpq(mpz(top, 10), mpz(bottom, 10))
    elif match := _DECIMAL.fullmatch(text):
        sign, whole, decimals, exponent = match.groups("0")
        _check_digits(len(whole) + len(decimals), limits)
        if len(exponent) > 20 or abs(int(exponent)) > limits.max_exponent:
            raise BadNumber(f"is {quoted(text)}; the limit on exponents is ±{limits.max_exponent}")
        value = mpz(whole + decimals, 10) * mpq(10) ** (int(exponent) - len(decimals))
    elif _NOT_FINITE.fullmatch(text):
        if "nan" in text.lower():
            raise BadNumber("is NaN, not a finite number; `missing` gives such cells a value")
        raise BadNumber("is infinity, not a finite number")
    else:
        raise BadNumber(f"is {quoted(text)}, not a number")
    return -value if sign == "-" else value


def clear_denominators(values: Sequence[mpq]) -> tuple[list[mpz], mpz]:
    """Integers and the one denominator that they share."""
    denominator = lcm(*{value.denominator for value in values})
    return [value.numerator * (denominator // value.denominator) for value in values], denominator
