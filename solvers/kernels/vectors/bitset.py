"""Sets of variables as arrays of 64-bit words: the form in which bases are saved."""

from collections.abc import Iterable

import numpy as np

from solvers.kernels.arrays import Ints


def words_for(variables: int) -> int:
    return -(-variables // 64)


def members(bits: Ints) -> list[int]:
    return np.flatnonzero(np.unpackbits(bits.view(np.uint8), bitorder="little")).tolist()


def write_members(bits: Ints, variables: Iterable[int]) -> None:
    flags = np.zeros(64 * len(bits), np.uint8)
    flags[list(variables)] = 1
    bits[:] = np.packbits(flags, bitorder="little").view(np.int64)
