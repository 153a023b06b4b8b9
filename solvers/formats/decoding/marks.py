"""Following the brackets and quotes of a long text with arrays, without parsing it."""

from functools import cache

import numpy as np

_TO_BRACES = ord("{") - ord("[")  # the bit that turns "[" and "]" into them


@cache
def all_but(kept: bytes) -> bytes:
    """For `bytes.translate` to delete."""
    return bytes(set(range(256)) - set(kept))


class Quoting:
    """Follows the quotes from one piece to the next."""

    def __init__(self) -> None:
        self._is_open = False

    def outside(self, marks: np.ndarray) -> np.ndarray:
        """Whether each mark is in no string, or is the quote that closes one."""
        flips = np.logical_xor.accumulate(marks == ord('"'))
        is_outside = flips if self._is_open else ~flips
        self._is_open ^= bool(flips[-1:].any())
        return is_outside


def is_bracket(marks: np.ndarray) -> np.ndarray:
    braces = marks | _TO_BRACES
    return (braces == ord("{")) | (braces == ord("}"))


def nesting_after(brackets: np.ndarray, start: int) -> np.ndarray:
    """How many are open after each."""
    steps = ord("|") - (brackets | _TO_BRACES).view(np.int8)  # "|" lies between "{" and "}"
    return start + np.cumsum(steps, dtype=np.int32)
