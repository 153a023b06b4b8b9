"""An array of exact numbers. An entry is a float if the float's shortest decimal equals it, and
is otherwise kept as text too."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from operator import itemgetter
from typing import Any

import msgspec
import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from solvers.core.errors import BadEntry
from solvers.core.limits import Limits
from solvers.core.literals import (
    EXACT_INTEGERS,
    BadNumber,
    clear_denominators,
    exact_value,
    float_value,
    nearest_float,
    shortest_text,
)
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats
from solvers.kernels.numbers.decimals import shortest_decimals

Place = Callable[[int], str]  # names the entry at a position, for error messages

_decode_floats = msgspec.json.Decoder(list[float]).decode
_ALWAYS_SHORTEST = 15  # a decimal of this many digits survives the trip through a float
_FEWEST_FOR_BULK = 16
_MOST_CHARACTERS = 15_000
_SAMPLED, _FEW_DIGITS = 500, 9
_POWERS_OF_TEN = np.array([10**power for power in range(660)], object)  # the span of floats


@dataclass
class Numbers:
    floats: Floats  # the nearest float to each entry; infinite beyond their range
    slots: NDArray[np.int32] | None = None  # position in `literals`, or -1 where the float is exact
    literals: Sequence[str] = ()

    @property
    def shape(self) -> tuple[int, ...]:
        return self.floats.shape

    def rearranged(self, arrange: Callable[[Any], Any]) -> "Numbers":
        """Apply a NumPy indexing, reshaping or transposing function."""
        slots = None if self.slots is None else arrange(self.slots)
        return Numbers(arrange(self.floats), slots, self.literals)

    def unstacked(self) -> list["Numbers"]:
        """The contiguous arrays along the first axis."""
        pieces = (self.rearranged(itemgetter(i)) for i in range(self.shape[0]))
        return [piece.rearranged(np.ascontiguousarray) for piece in pieces]

    def negated(self) -> "Numbers":
        if self.slots is None:
            return Numbers(0.0 - self.floats)
        literals = [text[1:] if text[0] == "-" else "-" + text for text in self.literals]
        return Numbers(0.0 - self.floats, self.slots, literals)

    def equals(self, other: "Numbers") -> bool:
        if not np.array_equal(self.floats, other.floats):
            return False
        return (self.slots is None and other.slots is None) or self.exact() == other.exact()

    def is_short(self) -> bool:
        """Whether the literals are short enough that exact arithmetic on them all is quick."""
        return sum(map(len, self.literals[:_MOST_CHARACTERS])) < _MOST_CHARACTERS

    def exact(self) -> list[mpq]:
        """Every entry as a rational, row by row."""
        floats = self.floats.ravel().tolist()
        if self.slots is None:
            known = {number: float_value(number) for number in set(floats)}
            return [known[number] for number in floats]
        return [
            float_value(number) if slot < 0 else mpq(self.literals[slot])
            for number, slot in zip(floats, self.slots.ravel().tolist(), strict=True)
        ]

    def exact_array(self) -> NDArray[Any]:
        """Every entry as a rational, in an array of this shape."""
        slots = np.full(self.shape, -1) if self.slots is None else self.slots
        floats, places = np.unique(np.where(slots < 0, self.floats, 0), return_inverse=True)
        values = np.empty(len(floats) + len(self.literals), object)
        for at, number in enumerate(chain(map(float.__repr__, floats), self.literals)):
            if not at % 1024:
                check_cancelled()
            values[at] = mpq(number)
        return values[np.where(slots < 0, places.reshape(self.shape), len(floats) + slots)]

    def integer_rows(self) -> list[tuple[list[int], int]]:
        """Each row of a matrix as integers, with the denominator that they share."""
        if self.floats.size < _FEWEST_FOR_BULK or (
            self.slots is not None and self.slots.max() >= 0
        ):
            values, width = self.exact(), self.shape[1]
            rows = (
                clear_denominators(values[at : at + width]) for at in range(0, len(values), width)
            )
            return [([*map(int, integers)], int(denominator)) for integers, denominator in rows]
        digits, exponents = shortest_decimals(self.floats)
        least = np.minimum(exponents.min(axis=1, keepdims=True), 0)
        integers = digits.astype(object) * _POWERS_OF_TEN[exponents - least]
        return list(zip(integers.tolist(), _POWERS_OF_TEN[-least[:, 0]], strict=True))

    def extreme(self, choose: Callable[[Any], Any], nearest: float) -> mpq:
        """The exact `min` or `max`, given its nearest float. Rounding keeps the order."""
        if self.slots is None:
            return float_value(nearest)
        slots = np.unique(self.slots[self.floats == nearest]).tolist()
        return choose(float_value(nearest) if s < 0 else mpq(self.literals[s]) for s in slots)


def have_long_digits(arrays: Sequence[Numbers]) -> bool:
    """Whether a sample of the entries has one that is long enough to be worth rounding."""
    for numbers in arrays:
        count = numbers.floats.size
        places = np.unravel_index(np.arange(0, count, 1 | count // _SAMPLED), numbers.shape)
        sample = numbers.rearranged(itemgetter(places))
        slots = repeat(-1) if sample.slots is None else sample.slots.tolist()
        for number, slot in zip(sample.floats.tolist(), slots, strict=False):
            text = repr(number) if slot < 0 else sample.literals[slot]
            digits = text.partition("e")[0].replace(".", "").strip("-0")
            if len(digits) > _FEW_DIGITS:
                return True
    return False


def concatenate(parts: Sequence[Numbers]) -> Numbers:
    """Join one-dimensional parts."""
    floats = np.concatenate([part.floats for part in parts])
    if all(part.slots is None for part in parts):
        return Numbers(floats)
    slots = np.full(len(floats), -1, np.int32)
    literals: list[str] = []
    at = 0
    for part in parts:
        if part.slots is not None:
            shifted = np.where(part.slots < 0, -1, part.slots + len(literals))
            slots[at : at + len(shifted)] = shifted
            literals.extend(part.literals)
        at += len(part.floats)
    return Numbers(floats, slots, literals)


def from_rationals(values: Sequence[mpq]) -> Numbers:
    """For computed numbers, to which the limits on input do not apply."""
    return _read_exactly(
        np.zeros(len(values)), range(len(values)), values, str, Limits(max_digits=2**62)
    )


def from_items(items: Sequence[Any], place: Place, limits: Limits) -> Numbers:
    """Read a flat sequence of numbers and strings."""
    kinds = set(map(type, items))
    if kinds == {str}:
        return from_texts(items, place, limits)
    if kinds <= {int, float}:
        try:
            floats = np.array(items, np.float64)
        except OverflowError:
            pass
        else:
            bound = EXACT_INTEGERS if int in kinds else np.inf
            doubtful = np.flatnonzero(~(np.abs(floats) < bound)).tolist()
            return _read_exactly(floats, doubtful, items, place, limits)
    return _read_exactly(np.zeros(len(items)), range(len(items)), items, place, limits)


def from_array(array: NDArray[Any], place: Place, limits: Limits) -> Numbers:
    """Read a flat NumPy array."""
    if array.dtype.kind == "f" and array.itemsize != 8:
        return from_texts(array.astype(str).tolist(), place, limits)
    if array.dtype.kind not in "fiub":
        return from_items(array.tolist(), place, limits)
    floats = array.astype(np.float64)
    bound = np.inf if array.dtype.kind == "f" else EXACT_INTEGERS
    return _read_exactly(
        floats, np.flatnonzero(~(np.abs(floats) < bound)).tolist(), array, place, limits
    )


def from_texts(texts: Sequence[str], place: Place, limits: Limits) -> Numbers:
    """Read written numbers exactly. Plain decimals are converted in bulk."""
    joined = ",".join(texts)
    try:
        floats = _decode_floats(f"[{joined}]")
    except (msgspec.MsgspecError, UnicodeError):
        floats = []
    if not floats or len(floats) != len(texts):
        return _read_exactly(np.zeros(len(texts)), range(len(texts)), texts, place, limits)
    if "e" not in joined and "E" not in joined and max(map(len, texts)) <= _ALWAYS_SHORTEST:
        return Numbers(np.array(floats))
    shortest = msgspec.json.encode(floats).decode()[1:-1].split(",")
    doubtful = [
        i
        for i, (text, printed) in enumerate(zip(texts, shortest, strict=True))
        if text != printed and (len(text) > _ALWAYS_SHORTEST or "e" in text or "E" in text)
    ]
    return _read_exactly(np.array(floats), doubtful, texts, place, limits)


def _read_exactly(
    floats: Floats, doubtful: Sequence[int], items: Any, place: Place, limits: Limits
) -> Numbers:
    """Read the doubtful items one by one, keeping a literal where the float is inexact."""
    positions: list[int] = []
    literals: list[str] = []
    for i in doubtful:
        check_cancelled()
        try:
            value = exact_value(items[i], limits)
        except BadNumber as problem:
            error = BadEntry(f"{place(i)} {problem}")
            error.position = i
            raise error from None
        floats[i] = number = nearest_float(value)
        if abs(number) == np.inf or float_value(number) != value:
            positions.append(i)
            literals.append(shortest_text(value))
    if not literals:
        return Numbers(floats)
    slots = np.full(len(floats), -1, np.int32)
    slots[positions] = np.arange(len(literals))
    return Numbers(floats, slots, literals)
