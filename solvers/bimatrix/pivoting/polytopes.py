"""The best-response polytopes of a game, and reading their vertices in any precision."""

import math

import numpy as np
from gmpy2 import mpq

from solvers.bimatrix.candidate import Basis, PairCandidate
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.pivoting.exact_vertex import ExactVertex
from solvers.bimatrix.pivoting.fine_payoffs import new_fine_vertex, write_fine_payoffs
from solvers.core.candidate import Candidate
from solvers.core.payoffs import Payoffs
from solvers.engine.checkpoint import as_stored, restored
from solvers.engine.precision import Precision
from solvers.interrupt import check_cancelled, in_blocks
from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.pivoting.basis import restore_floats, set_float_basis, solve_float_values
from solvers.kernels.pivoting.fine_vertex import FineVertex, exchange_fine
from solvers.kernels.pivoting.vertex import SIZE, Vertex, new_vertex
from solvers.kernels.vectors.bitset import words_for, write_members
from solvers.linalg.piecemeal import all_at_once, invert

AnyVertex = Vertex | FineVertex | ExactVertex

_LARGEST_KERNEL_INVERSE = 100
_LARGEST_TRUSTED_INVERSE = 1e9
_LARGEST_TWIN, _SAME = 600, 1e-15


def origin(opponent: Payoffs, precision: Precision) -> AnyVertex:
    """The origin of the polytope of strategies that hold `opponent` to a payoff of 1."""
    if precision == Precision.FLOAT:
        return new_vertex(opponent.scaled, opponent.actions)
    if precision == Precision.FINE:
        actions = opponent.opponent_actions
        v = new_fine_vertex(actions, np.ones(opponent.actions))
        write_fine_payoffs(opponent, 1, v.high[:, :actions], v.low[:, :actions])
        return v
    return exact_origin(opponent)


def exact_origin(opponent: Payoffs) -> ExactVertex:
    shift = 1 - math.floor(opponent.low)  # positive payoffs keep the polytope bounded
    return ExactVertex(
        lambda action: [payoff + shift for payoff in opponent.against(action)],
        opponent.opponent_actions,
        [1] * opponent.actions,
        opponent.span or mpq(1),
    )


def origins(game: Game, precision: Precision) -> tuple[AnyVertex, AnyVertex]:
    """P holds the row player's strategies and Q the column player's."""
    row, column = players(game)
    return origin(column, precision), origin(row, precision)


def float_origins(game: Game) -> tuple[Vertex, Vertex]:
    row, column = players(game)
    return new_vertex(column.scaled, column.actions), new_vertex(row.scaled, row.actions)


def basis_of(v: AnyVertex) -> Basis:
    if isinstance(v, ExactVertex):
        return Basis(list(v.support), list(v.tight))
    if isinstance(v, FineVertex):
        support, tight = v.place[: v.variables] >= 0, v.place[v.variables :] < 0
        return Basis(np.flatnonzero(support).tolist(), np.flatnonzero(tight).tolist())
    k = v.counters[SIZE]
    return Basis(v.support[:k].tolist(), v.tight[:k].tolist())


def move_to(v: AnyVertex, basis: Basis) -> bool:
    """False if the basis is singular, or is seen to be infeasible."""
    if isinstance(v, ExactVertex):
        return v.restore(_bits(v, basis))
    if isinstance(v, FineVertex):
        return _pivot_to(v, basis)
    if len(basis.support) <= _LARGEST_KERNEL_INVERSE:
        return restore_floats(v, _bits(v, basis))
    return _invert_at(v, basis) and solve_float_values(v)


def factor_at(v: Vertex, basis: Basis, twin: Vertex | None = None) -> bool:
    """Take a basis, feasible or not, and leave the values to the caller. False if it is too near
    to singular to pivot from. `twin` is the other vertex, at the complementary basis."""
    k = len(basis.support)
    inverse = v.inverse[:k, :k]
    if not _invert_at(v, basis, twin):
        return False
    return max(inverse.max(), -inverse.min()) < _LARGEST_TRUSTED_INVERSE


def _bits(v: AnyVertex, basis: Basis) -> Ints:
    bits = np.zeros(words_for(v.variables + v.constraints), np.int64)
    write_members(bits, [*basis.support, *(v.variables + j for j in basis.tight)])
    return bits


def _invert_at(v: Vertex, basis: Basis, twin: Vertex | None = None) -> bool:
    set_float_basis(v, _bits(v, basis))
    k = v.counters[SIZE]
    square = np.empty((k, k))
    for rows in in_blocks(k, 2 * k):
        square[rows] = v.matrix[v.support[:k][rows]].take(v.tight[:k], axis=1)
    if not (twin and _invert_from_twin(square, twin)) and all_at_once(invert(square)) is None:
        return False
    for rows in in_blocks(k, 2 * k):
        v.inverse[:k][rows, :k], v.inverse[:k][rows, k:] = square[rows], 0
    return True


def _invert_from_twin(square: Floats, twin: Vertex) -> bool:
    """In a constant-sum game the square is 3 less the twin's transpose, so its inverse is the
    twin's after an update of rank one."""
    k = len(square)
    theirs = twin.matrix[twin.support[:k]]
    if k > _LARGEST_TWIN or abs(square[0, 0] + theirs[0, twin.tight[0]] - 3) > _SAME:
        return False
    if np.abs(theirs.take(twin.tight[:k], axis=1) + square.T - 3).max() > _SAME:
        return False
    inverse = twin.inverse[:k, :k].T
    down, across = inverse.sum(axis=1), inverse.sum(axis=0)
    if abs(divisor := 3 * down.sum() - 1) < 0.01:
        return False
    np.subtract(np.outer(down * (3 / divisor), across), inverse, out=square)
    return True


def _pivot_to(v: FineVertex, basis: Basis) -> bool:
    wanted = np.arange(len(v.place)) >= v.variables
    wanted[basis.support], wanted[[v.variables + j for j in basis.tight]] = True, False
    for entering in np.flatnonzero(wanted & (v.place < 0)).tolist():
        check_cancelled()
        sizes = np.abs(v.high[:, ~v.place[entering]]) * ~wanted[v.basic]
        if not sizes.any():
            return False
        exchange_fine(v, entering, int(sizes.argmax()))
    return True


def point_of(v: Vertex) -> Floats:
    k, point = v.counters[SIZE], np.zeros(v.variables)
    point[v.support[:k]] = np.maximum(v.value[:k], 0.0)
    return point


def path_candidates(
    p: AnyVertex, q: AnyVertex, ended: bool, improved: bool, found_by: str
) -> list[PairCandidate]:
    """The point that a kernel has kept: the end of a path, or else its best point so far."""
    if not (ended or improved):
        return []
    bases = (basis_of(p), basis_of(q)) if ended else None
    return [Candidate((p.kept.copy(), q.kept.copy()), found_by, bases)]


def end_point_at(game: Game, x_basis: Basis, y_basis: Basis, found_by: str) -> list[PairCandidate]:
    """The float point of two complementary bases, if both are feasible."""
    p, q = float_origins(game)
    if not (move_to(p, x_basis) and move_to(q, y_basis)):
        return []
    return [Candidate((point_of(p), point_of(q)), found_by, (x_basis, y_basis))]


def _moved_back(vertex: AnyVertex, stored: list[list[int]]) -> AnyVertex:
    move_to(vertex, Basis(*stored))
    return vertex


as_stored.register(AnyVertex, basis_of)
restored.register(AnyVertex, _moved_back)
