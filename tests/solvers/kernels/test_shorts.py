import numpy as np
import pytest

from solvers.kernels.learning.shorts import (
    CHAINS,
    multiply,
    new_shorts,
    short_width,
    write_short_rows,
)


@pytest.mark.parametrize("shape", [(1, 1), (33, 31), (5, 5000)])
def test_products_are_near_and_never_overflow(shape):
    matrix = np.random.default_rng(0).normal(size=shape).astype(np.float32)
    matrix[0] = 1e6
    vectors = np.zeros((CHAINS, short_width(shape[1])), np.float32)
    vectors[:3, : shape[1]] = matrix[0], -matrix[-1], np.eye(1, shape[1])[0] * 1e-6
    shorts, out = new_shorts(*shape), np.ones((CHAINS, short_width(shape[0])), np.float32)
    write_short_rows(shorts, 0, matrix)
    multiply(out, shorts, vectors)
    lengths = np.outer(*(np.linalg.norm(m.astype(float), axis=1) for m in (vectors, matrix)))
    error = abs(out[:, : shape[0]] - vectors[:, : shape[1]].astype(float) @ matrix.T)
    assert (error <= lengths * shape[1] ** 0.5 / 30_000).all()
    assert not out[:, shape[0] :].any()
