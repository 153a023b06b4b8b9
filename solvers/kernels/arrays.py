"""Array types, and the padded, aligned allocation that the kernels' vector loops rely on."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Singles = NDArray[np.float32]
Residues = NDArray[np.int32]
Record = Any  # one element of a structured array; kernels and Python both write to it in place

_CACHE_LINE = 8  # doubles; a multiple of the vector width


def padded(length: int) -> int:
    return -(-length // _CACHE_LINE) * _CACHE_LINE


def aligned_zeros(*shape: int, dtype: Any = np.float64) -> NDArray[Any]:
    size = math.prod(shape)
    buffer = np.zeros(size + 4 * _CACHE_LINE, dtype)  # a line more, even of 16-bit entries
    start = -buffer.ctypes.data % (8 * _CACHE_LINE) // buffer.itemsize
    return buffer[start : start + size].reshape(shape)


def pad_columns(matrix: Floats) -> Floats:
    rows, columns = matrix.shape
    result = aligned_zeros(rows, padded(columns))
    result[:, :columns] = matrix
    return result


def new_record(dtype: np.dtype[Any]) -> Record:
    return np.zeros(1, dtype)[0]
