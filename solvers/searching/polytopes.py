"""The best-response polytopes of a game, and reading their vertices in either arithmetic."""

import math

import numpy as np
from gmpy2 import mpq

from solvers.games.game import Game, players
from solvers.games.payoffs import Payoffs
from solvers.games.profile import Weights
from solvers.kernels.arrays import Floats
from solvers.kernels.basis import restore_floats
from solvers.kernels.bitset import words_for, write_members
from solvers.kernels.vertex import SIZE, Vertex, new_vertex
from solvers.proof.candidate import Basis, Candidate
from solvers.searching.exact_vertex import ExactVertex

EitherVertex = Vertex | ExactVertex


def origin(opponent: Payoffs, exact: bool) -> EitherVertex:
    """The origin of the polytope of strategies that hold `opponent` to a payoff of 1."""
    if not exact:
        return new_vertex(opponent.scaled, opponent.actions)
    shift = 1 - math.floor(opponent.low)  # positive payoffs keep the polytope bounded
    return ExactVertex(
        lambda action: [payoff + shift for payoff in opponent.against(action)],
        opponent.opponent_actions,
        [1] * opponent.actions,
        opponent.span or mpq(1),
    )


def origins(game: Game, exact: bool) -> tuple[EitherVertex, EitherVertex]:
    """P holds the row player's strategies and Q the column player's."""
    return origin(players(game).column, exact), origin(players(game).row, exact)


def basis_of(v: EitherVertex) -> Basis:
    if isinstance(v, ExactVertex):
        return Basis(list(v.support), list(v.tight))
    k = v.counters[SIZE]
    return Basis(v.support[:k].tolist(), v.tight[:k].tolist())


def move_to(v: EitherVertex, basis: Basis) -> bool:
    """False if the basis is singular or infeasible."""
    bits = np.zeros(words_for(v.variables + v.constraints), np.int64)
    write_members(bits, [*basis.support, *(v.variables + j for j in basis.tight)])
    return v.restore(bits) if isinstance(v, ExactVertex) else restore_floats(v, bits)


def point_of(v: EitherVertex) -> Floats | Weights:
    if isinstance(v, ExactVertex):
        return v.weights()
    k, point = v.counters[SIZE], np.zeros(v.variables)
    point[v.support[:k]] = np.maximum(v.value[:k], 0.0)
    return point


def path_candidates(
    p: EitherVertex, q: EitherVertex, ended: bool, improved: bool, found_by: str
) -> list[Candidate]:
    """The point that a kernel has kept: the end of a path, or else its best point so far."""
    if not (ended or improved):
        return []
    bases = (basis_of(p), basis_of(q)) if ended else None
    return [Candidate(p.kept.copy(), q.kept.copy(), found_by, bases)]


def end_point_at(game: Game, x_basis: Basis, y_basis: Basis, found_by: str) -> list[Candidate]:
    """The float point of two complementary bases, if both are feasible."""
    p, q = origins(game, exact=False)
    if not (move_to(p, x_basis) and move_to(q, y_basis)):
        return []
    return [Candidate(point_of(p), point_of(q), found_by, (x_basis, y_basis))]
