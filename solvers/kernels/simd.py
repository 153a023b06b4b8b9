"""Eight numbers as one value: a vector in compiled code, and a short array in Python.

LLVM's own vectoriser leaves a scalar tail that dominates loops as short as a support. With
explicit vectors over padded arrays there is no tail. LLVM splits them to fit any CPU.
`compiling/lanes.py` has the instructions that stand for each function here.
"""

from typing import Any

import numpy as np

LANES = 8
PANEL = 32  # integer sums that go together: two of the widest registers
_ONES, _SINGLE_ONES = np.ones(LANES), np.ones(LANES, np.float32)
_SPLITTER = 2.0**27 + 1  # cuts a double into two halves whose products are exact (Dekker, 1971)


def load(array: Any, at: int) -> Any:
    """The lanes at flat offset `at` of a contiguous array."""
    return array.ravel()[at : at + LANES].copy()


def store(array: Any, at: int, value: Any) -> None:
    array.ravel()[at : at + LANES] = value


def splat(scalar: Any) -> Any:
    return _ONES * scalar


def splat_single(scalar: Any) -> Any:
    return _SINGLE_ONES * np.float32(scalar)


def fma(a: Any, b: Any, c: Any) -> Any:
    """a * b + c, which the processor may round only once."""
    return a * b + c


def product_error(a: Any, b: Any, product: Any) -> Any:
    """a * b - product with a single rounding, of doubles or of lanes."""
    a_high, b_high = (one * _SPLITTER - (one * _SPLITTER - one) for one in (a, b))
    a_low, b_low = a - a_high, b - b_high
    return a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low


def halves(words: Any) -> tuple[Any, Any]:
    """32-bit words as singles, and again after a shift that brings their low 16 bits to the top."""
    return words.astype(np.float32), (words << 16).astype(np.float32)


def if_greater(a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return np.where(a > b, then, otherwise)


def greater_bits(a: Any, b: Any) -> int:
    """An integer whose bit i says whether a[i] > b[i]."""
    return int(np.packbits(a > b, bitorder="little")[0])


def lowest_bit(bits: int) -> int:
    return (int(bits) & -int(bits)).bit_length() - 1


def lane_sum(lanes: Any) -> Any:
    a, b, c, d = lanes[:4] + lanes[4:]
    return (a + c) + (b + d)


def lane_min(lanes: Any) -> Any:
    return lanes.min()


def no_sums() -> Any:
    return np.zeros(PANEL, np.int32)


def add_pair_products(sums: Any, shorts: Any, at: int, factors: Any, of: int) -> Any:
    """Add to each sum the dot product of its own pair of shorts with one pair of `factors`."""
    pairs = shorts.ravel()[at : at + 2 * PANEL].reshape(PANEL, 2)
    return sums + pairs @ factors.ravel()[of : of + 2].astype(np.int32)


def store_sums(singles: Any, at: int, sums: Any) -> None:
    singles.ravel()[at : at + PANEL] = sums
