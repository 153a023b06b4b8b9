"""Long runs of numbers separated by white space."""

import itertools
import re
from collections.abc import Iterator

from solvers.core.errors import InvalidInput
from solvers.core.limits import Limits
from solvers.core.number_array import Numbers, concatenate, from_texts

_CHUNK = 2**18
_SPACE = re.compile(r"\s")


def _chunks(text: str, start: int) -> Iterator[tuple[int, str]]:
    while start < len(text):
        space = _SPACE.search(text, start + _CHUNK)
        stop = space.end() if space else len(text)
        yield start, text[start:stop]
        start = stop


def read_numbers(text: str, start: int, expected: int, noun: str, limits: Limits) -> Numbers:
    """Exactly `expected` numbers, from `start` to the end of the text."""
    parts, count = [], 0
    for offset, chunk in _chunks(text, start):
        words = chunk.split()

        def place(index: int, offset: int = offset, chunk: str = chunk, count: int = count) -> str:
            word = next(itertools.islice(re.finditer(r"\S+", chunk), index, None))
            line = text.count("\n", 0, offset + word.start()) + 1
            return f"{noun} {count + index + 1} (line {line})"

        if count + len(words) > expected:
            raise InvalidInput(f"{place(expected - count)} is one too many; {expected} are needed")
        parts.append(from_texts(words, place, limits))
        count += len(words)
    if count < expected:
        raise InvalidInput(f"the file ends after {noun} {count}; {expected} are needed")
    return concatenate(parts)
