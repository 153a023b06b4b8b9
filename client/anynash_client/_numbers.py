"""Exact numbers to and from JSON.

Decimal carries the integers both ways, because int() and str() refuse over 4,300 digits and the
fractions of a large game are longer.
"""

from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any


def read_fraction(text: str) -> Fraction:
    numerator, _, denominator = text.partition("/")
    return Fraction(int(Decimal(numerator)), int(Decimal(denominator or 1)))


def to_json_value(value: Any) -> Any:
    """The `default` of json.dumps: arrays, NumPy's scalars, fractions and decimals."""
    if hasattr(value, "epsilon") and hasattr(value, "x"):  # an earlier `best`, as a prior
        return {"x": value.x, "y": value.y}
    if hasattr(value, "epsilon") and hasattr(value, "strategies"):
        return {"strategies": value.strategies}
    if hasattr(value, "to_numpy"):
        return value.to_numpy()
    if type(value).__name__ == "NAType":  # of pandas
        return None
    kind = getattr(getattr(value, "dtype", None), "name", "")
    if kind == "bool" and value.ndim:
        return value.astype(int).tolist()
    if kind in ("float16", "float32"):
        return value.astype(str).tolist()  # widening would turn 0.1 into 0.10000000149…
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Rational):
        return f"{Decimal(int(value.numerator)):f}/{Decimal(int(value.denominator)):f}"
    if isinstance(value, Decimal):
        return str(value)
    raise TypeError(f"a {type(value).__name__} is not a number, a list or an array")
