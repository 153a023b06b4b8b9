"""The game that is formed by the rounding errors in the payoffs of tied actions.

Where payoffs have a low rank but for rounding, as when actions are copies or positions in a space,
many actions tie at an equilibrium. The structure then only holds each mix to some linear equations,
and what rounding left decides the rest. Any large term of the same row and column spaces holds them
to the same equations, so a well-conditioned zero-sum one takes the structure's place.
"""

from typing import NamedTuple

import numpy as np

from solvers.bimatrix.game import Game, players
from solvers.bimatrix.pivoting.fine_payoffs import write_fine_payoffs
from solvers.core.payoffs import Payoffs
from solvers.core.profile import Profile
from solvers.interrupt import check_cancelled, in_blocks
from solvers.kernels.arrays import Floats, Ints

_TIED, _NOISE = 1e-9, 3e-11  # of scaled payoffs: a shortfall, and a row's root mean square
_MOST_CELLS = 10**6
_GRID_BITS = 20  # numbers of this many bits have exact products, and exact sums of 2¹² of those


class LastDigits(NamedTuple):
    rows: Ints
    columns: Ints
    structure: Floats  # its singular values are about the noise's largest
    row_noise: Floats  # with a standard deviation of 1
    column_noise: Floats

    def game(self, weight: float) -> Game:
        """As `weight` grows, its equilibria come to have the supports of the real game's."""
        structure = weight * self.structure
        return Game(self.row_noise + structure, self.column_noise - structure)


def last_digits(game: Game, guide: Profile) -> LastDigits | None:
    """`guide` is an equilibrium but for rounding. None unless both players' payoffs among its tied
    actions have the same row and column spaces, of too low a rank to fix the mixes."""
    (row, column), x, y = players(game), np.array(guide.x), np.array(guide.y)
    rows, columns = _tied(row, y), _tied(column, x)
    if len(rows) * len(columns) > _MOST_CELLS:
        return None
    a, b = _halves(row, rows, columns), _halves(column, columns, rows)
    p, q = _row_space(_centred(a[0]).T), _row_space(_centred(a[0]))
    if not p.shape[1] == q.shape[1] < max(len(rows), len(columns)) - 1:
        return None
    x, y = x[rows], y[columns]
    row_noise, column_noise = _noise(a, p, q, y), _noise(b, q, p, x)
    if row_noise is None or column_noise is None:
        return None
    structure = _product(p - x @ p, (q - y @ q).T) * (len(rows) ** 0.5 + len(columns) ** 0.5)
    return LastDigits(rows, columns, structure, row_noise, column_noise.T)


def _tied(payoffs: Payoffs, against: Floats) -> Ints:
    expected = (against @ payoffs.scaled)[: payoffs.actions]
    return np.flatnonzero(expected > expected.max() - _TIED)


def _halves(payoffs: Payoffs, own: Ints, other: Ints) -> Floats:
    """Double-doubles from 0 to 1, as [half, own action, opponent's action]."""
    halves = np.zeros((2, len(own), len(other)))
    write_fine_payoffs(payoffs, 0, halves[0], halves[1], cells=np.ix_(other, own))
    return halves


def _centred(matrix: Floats) -> Floats:
    matrix = matrix - matrix.mean(axis=0)
    return matrix - matrix.mean(axis=1, keepdims=True)


def _row_space(matrix: Floats) -> Floats:
    """Orthonormal columns that span all of it but noise, by Gram-Schmidt with pivoting."""
    rest, basis = matrix.copy(), np.zeros((min(matrix.shape), matrix.shape[1]))
    for rank in range(len(basis)):
        check_cancelled()
        squares = np.einsum("ij,ij->i", rest, rest)
        if squares.max() < _NOISE**2 * matrix.shape[1]:
            return basis[:rank].T
        longest = rest[squares.argmax()]
        longest = longest - longest.mean() - (basis[:rank] @ longest) @ basis[:rank]
        basis[rank] = longest / np.linalg.norm(longest)
        rest -= np.outer(rest @ basis[rank], basis[rank])
    return basis.T


def _noise(halves: Floats, own: Floats, other: Floats, against: Floats) -> Floats | None:
    """What is left of a player's payoffs beyond those spaces. None if it is more than noise."""
    high, low = halves
    left = np.column_stack([np.ones(len(own)), own])
    right = np.vstack([high.mean(axis=0), _product(own.T, high - high.mean(axis=0))])
    # The product must be right to far below a roundoff, so its leading part is made exact.
    coarse_left, coarse_right = _on_grid(left), _on_grid(right)
    rest = _product(coarse_left, right - coarse_right) + _product(left - coarse_left, right)
    noise = (high - _product(coarse_left, coarse_right)) - rest + low
    # The spaces' own errors lie along them, where they change nothing among mixes like `against`.
    noise -= noise.mean(axis=0)
    noise -= _product(own, _product(own.T, noise))
    noise -= _product(_product(noise, other), (other - against @ other).T)
    deviation = noise.std()
    return noise / (deviation or 1) if deviation < _NOISE else None


def _on_grid(matrix: Floats) -> Floats:
    shift = _GRID_BITS - np.frexp(np.abs(matrix).max())[1]  # the step itself could underflow
    return np.ldexp(np.rint(np.ldexp(matrix, shift)), -shift)


def _product(left: Floats, right: Floats) -> Floats:
    blocks = in_blocks(len(left), 1 + right.size // 64)
    return np.vstack([np.empty((0, right.shape[1])), *(left[rows] @ right for rows in blocks)])
