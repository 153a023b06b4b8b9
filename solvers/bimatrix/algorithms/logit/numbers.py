"""Arrays of floats, or of longer ones where the branch needs more digits."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import gmpy2
import numpy as np
from gmpy2 import mpfr

from solvers.interrupt import check_cancelled

FLOAT_BITS = 53
_long, _long_exp, _long_log = (np.frompyfunc(f, 1, 1) for f in (mpfr, gmpy2.exp, gmpy2.log))


class Doubles:
    bits = FLOAT_BITS
    roundoff: Any = 2.0**-FLOAT_BITS
    cost = 0  # of the work so far, in products of long floats

    def in_use(self) -> AbstractContextManager[Any]:
        return np.errstate(all="ignore")

    def of(self, values: Any) -> Any:
        return np.asarray(values, np.float64)[()]

    def ratios(self, above: np.ndarray, below: np.ndarray) -> np.ndarray:
        """Of Python's integers."""
        return (above / below).astype(np.float64)

    def exp(self, values: Any) -> Any:
        return np.exp(values)

    def log(self, values: Any) -> Any:
        return np.log(values)

    def product(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        return left @ right

    def solver(self, square: np.ndarray, often: bool) -> Callable[[np.ndarray], np.ndarray]:
        return np.linalg.inv(square).dot if often else partial(np.linalg.solve, square)


class LongFloats(Doubles):
    """MPFR's, in arrays of objects. Their precision is set for this thread alone."""

    def __init__(self, bits: int) -> None:
        self.bits, self.roundoff = bits, mpfr(2) ** -bits

    def in_use(self) -> AbstractContextManager[Any]:
        return gmpy2.context(precision=self.bits)

    def of(self, values: Any) -> Any:
        return _long(values)

    def ratios(self, above: np.ndarray, below: np.ndarray) -> np.ndarray:
        return _long(above) / _long(below)

    def exp(self, values: Any) -> Any:
        return _long_exp(values)

    def log(self, values: Any) -> Any:
        return _long_log(values)

    def product(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        self.cost += left.size * right.shape[1]
        out = np.empty((len(left), right.shape[1]), object)
        for at, row in enumerate(left):
            check_cancelled()
            out[at] = row.dot(right)
        return out

    def solver(self, square: np.ndarray, often: bool) -> Callable[[np.ndarray], np.ndarray]:
        """By Gaussian elimination, with row pivoting."""
        size, rows, order = len(square), _long(square), np.arange(len(square))
        self.cost += size**3 // 3
        for at in range(size):
            check_cancelled()
            pair = [at, at + np.abs(rows[at:, at]).argmax()]
            rows[pair], order[pair] = rows[pair[::-1]], order[pair[::-1]]
            if not rows[at, at]:
                raise np.linalg.LinAlgError
            rest = slice(at + 1, None)
            rows[rest, at] /= rows[at, at]
            rows[rest, rest] -= np.outer(rows[rest, at], rows[at, rest])

        def solve(right: np.ndarray) -> np.ndarray:
            check_cancelled()
            self.cost += 5 * size * right.size  # with the products around it
            out = _long(right[order])
            for at in range(1, size):
                out[at] -= rows[at, :at].dot(out[:at])
            for at in reversed(range(size)):
                out[at] = (out[at] - rows[at, at + 1 :].dot(out[at + 1 :])) / rows[at, at]
            return out

        return solve
