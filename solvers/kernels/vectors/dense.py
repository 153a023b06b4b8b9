"""Dense linear algebra on arrays padded with zeros to a whole number of vectors."""

import numpy as np

from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.jit import allocating, inline, kernel
from solvers.kernels.simd import LANES, fma, if_greater, lane_sum, load, splat, store

_SINGULAR = 1e-14


@allocating
def aligned(rows: int, width: int) -> Floats:
    """Zeros that start on a cache line."""
    buffer = np.zeros(rows * width + LANES)
    start = -np.int64(buffer.ctypes.data // 8) % LANES
    return buffer[start : start + rows * width].reshape(rows, width)


@inline
def clear(array: Floats, at: int, width: int) -> None:
    for j in range(0, width, LANES):
        store(array, at + j, splat(0.0))


@inline
def total(array: Floats, at: int, width: int) -> float:
    partial = splat(0.0)
    for j in range(0, width, LANES):
        partial = partial + load(array, at + j)
    return lane_sum(partial)


@inline
def total_magnitude(array: Floats, width: int) -> float:
    zero = partial = splat(0.0)
    for j in range(0, width, LANES):
        lanes = load(array, j)
        partial = partial + if_greater(lanes, zero, lanes, lanes * splat(-1.0))
    return lane_sum(partial)


@inline
def dot(array: Floats, at: int, vector: Floats, width: int) -> float:
    partial = splat(0.0)
    for j in range(0, width, LANES):
        partial = fma(load(array, at + j), load(vector, j), partial)
    return lane_sum(partial)


@inline
def add_scaled(out: Floats, at: int, scale: float, source: Floats, start: int, width: int) -> None:
    factor = splat(scale)
    for j in range(0, width, LANES):
        store(out, at + j, fma(factor, load(source, start + j), load(out, at + j)))


@inline
def set_scaled(out: Floats, at: int, scale: float, source: Floats, start: int, width: int) -> None:
    factor = splat(scale)
    for j in range(0, width, LANES):
        store(out, at + j, factor * load(source, start + j))


@kernel
def subtract_rows(
    out: Floats, at: int, matrix: Floats, rows: Ints, weights: Floats, count: int, width: int
) -> None:
    """out[at:] -= Σ weights[i] * matrix[rows[i]].

    Thirty-two columns at a time stay in registers while every row goes by.
    """
    stride, j = matrix.shape[1], 0
    while j + 3 * LANES < width:
        a, b = load(out, at + j), load(out, at + j + LANES)
        c, d = load(out, at + j + 2 * LANES), load(out, at + j + 3 * LANES)
        for i in range(count):
            start, weight = rows[i] * stride + j, splat(-weights[i])
            a = fma(weight, load(matrix, start), a)
            b = fma(weight, load(matrix, start + LANES), b)
            c = fma(weight, load(matrix, start + 2 * LANES), c)
            d = fma(weight, load(matrix, start + 3 * LANES), d)
        store(out, at + j, a)
        store(out, at + j + LANES, b)
        store(out, at + j + 2 * LANES, c)
        store(out, at + j + 3 * LANES, d)
        j += 4 * LANES
    for rest in range(j, width, LANES):
        a = load(out, at + rest)
        for i in range(count):
            a = fma(splat(-weights[i]), load(matrix, rows[i] * stride + rest), a)
        store(out, at + rest, a)


@kernel
def invert(square: Floats, size: int, swaps: Ints) -> bool:
    """Gauss-Jordan inversion in place, with row pivoting. False if the matrix is singular."""
    stride = square.shape[1]
    for column in range(size):
        largest = column
        for row in range(column + 1, size):
            if abs(square[row, column]) > abs(square[largest, column]):
                largest = row
        pivot = square[largest, column]
        if not abs(pivot) > _SINGULAR:
            return False
        swaps[column] = largest
        for j in range(0, size, LANES):
            upper, lower = load(square, column * stride + j), load(square, largest * stride + j)
            store(square, largest * stride + j, upper)
            store(square, column * stride + j, lower * splat(1.0 / pivot))
        for row in range(size):
            if row != column:
                factor = square[row, column]
                add_scaled(square, row * stride, -factor, square, column * stride, size)
                square[row, column] = -factor / pivot
        square[column, column] = 1.0 / pivot
    for column in range(size - 1, -1, -1):
        other = swaps[column]
        for row in range(size):
            square[row, column], square[row, other] = square[row, other], square[row, column]
    return True
