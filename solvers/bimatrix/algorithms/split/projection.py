"""Setting up the projection onto one player's linear equations."""

import numpy as np

from solvers.core.payoffs import Payoffs
from solvers.kernels.arrays import aligned_zeros
from solvers.kernels.learning.shorts import CHAINS, new_shorts, short_width, write_short_rows
from solvers.kernels.learning.splitting import VECTORS, Side
from solvers.linalg.piecemeal import Pieces, invert, product_cost, row_blocks

_PASS = 200  # products that take as long as one entry's share of a pass over a matrix


def set_up_cost(shape: tuple[int, int]) -> int:
    """Roughly, in nanoseconds."""
    m, n = shape
    return 40 * m * n + (m + n) * m * n // 60 + (m**3 + n**3) // 15


def new_side(payoffs: Payoffs) -> Side:
    own, other = payoffs.actions, payoffs.opponent_actions
    vectors, real, offset = (
        aligned_zeros(*rows, short_width(own), dtype=np.float32)
        for rows in ((VECTORS, CHAINS), (), ())
    )
    real[:own] = 1
    shapes = (own, other), (own, own), (other, own)
    return Side(own, vectors, real, offset, *(new_shorts(*shape) for shape in shapes))


def set_up_side(side: Side, payoffs: Payoffs, scale: float) -> Pieces[float]:
    """Returns the shortfall, in scaled payoffs, that a slack of 1 stands for."""
    own, other = payoffs.actions, payoffs.opponent_actions
    k, offset, deviation = yield from _centred(payoffs)
    unit = max(deviation, 1e-9) / (scale * other**0.5)
    k *= np.float32(1 / (unit * other))
    gram = np.empty((own, own), np.float32)
    for rows in row_blocks(own, own * other):
        write_short_rows(side.payoffs, rows.start, k[rows])
        lower = k[rows] @ k[: rows.stop].T
        gram[rows, : rows.stop], gram[: rows.stop, rows] = lower, lower.T
        yield product_cost(k[rows], k[: rows.stop].T) + 3 * k[rows].size
    gram[np.diag_indices(own)] += 1
    inverse = yield from invert(gram)
    assert inverse is not None  # no eigenvalue is below 1
    side.offset[:own] = offset / unit
    for matrix, entries in ((side.inverse, inverse), (side.transposed, k.T)):
        for rows in row_blocks(len(entries), _PASS * own):
            write_short_rows(matrix, rows.start, np.ascontiguousarray(entries[rows]))
            yield 3 * entries[rows].size
    return unit


def _centred(payoffs: Payoffs) -> Pieces[tuple[np.ndarray, np.ndarray, float]]:
    """[own action, opponent's action] with every row and column summing to zero; each action's
    payoff against the uniform mix, less their mean; and the standard deviation of the first."""
    scaled = payoffs.scaled[:, : payoffs.actions]
    against_uniform = scaled.mean(axis=0)
    against_uniform -= against_uniform.mean()
    centred, squares = np.empty(scaled.shape[::-1], np.float32), 0.0
    for rows in row_blocks(len(scaled), 4 * _PASS * payoffs.actions):
        block = scaled[rows] - against_uniform
        block -= block.mean(axis=1, keepdims=True)
        centred[:, rows], squares = block.T, squares + float(np.vdot(block, block))
        yield 6 * block.size
    return centred, against_uniform, (squares / scaled.size) ** 0.5
