"""Turning the bases at the end of a float search into a proved equilibrium."""

from gmpy2 import mpz

from solvers.bimatrix.candidate import Bases, Basis
from solvers.bimatrix.checker import played
from solvers.bimatrix.game import Game, players
from solvers.bimatrix.proof.exact_measures import best_replies, measure_exactly
from solvers.bimatrix.structure import asymmetric_cell
from solvers.core.candidate import Candidate
from solvers.core.payoffs import Payoffs
from solvers.core.profile import Profile
from solvers.core.rationals import Weights
from solvers.linalg.affine import spread
from solvers.linalg.linear import solve_integers


def certify(game: Game, x_basis: Basis, y_basis: Basis, found_by: str) -> Profile | None:
    """The exact profile at two bases, or None if either is singular or has a negative weight.

    The solve only proposes: `certified` comes from measuring the result on the game itself.
    """
    if x_basis == y_basis and game.shape[0] == game.shape[1] and not asymmetric_cell(game):
        x = strategy_at(players(game).column, x_basis)  # in a symmetric game, one system will do
        if x and (symmetric := _measured(game, (x, x), (x_basis, y_basis), found_by)).certified:
            return symmetric
    found = candidate_at(game, (x_basis, y_basis), found_by)
    return _measured(game, found.strategies, (x_basis, y_basis), found_by) if found else None


def _measured(game: Game, pair: tuple[Weights, Weights], bases: Bases, found_by: str) -> Profile:
    rows, columns = map(played, pair)
    is_basic = [[*map(sorted, basis)] for basis in bases] == [[rows, columns], [columns, rows]]
    return measure_exactly(game, *pair, found_by, is_basic)


def proof_cost(support: int) -> int:
    """A rough, repeatable estimate of `certify`'s nanoseconds."""
    return 100_000 + 3000 * support**2 + 12 * support**3


def candidate_at(
    game: Game, bases: Bases, found_by: str
) -> Candidate[tuple[Weights, Weights], Bases] | None:
    x = strategy_at(players(game).column, bases[0])
    y = x and strategy_at(players(game).row, bases[1])
    return Candidate((x, y), found_by) if x and y else None


def strategy_at(opponent: Payoffs, basis: Basis) -> Weights | None:
    """The mix of `basis.support` that makes the opponent indifferent among `basis.tight`."""
    size = len(basis.support)
    if size == 0 or size != len(basis.tight):
        return None
    equations = [[1] * size + [0]]
    for integers, denominator in opponent.in_integers(basis.tight, basis.support):
        equations.append([*integers, -denominator])
    solution = solve_integers(equations, [1] + [0] * size) if size > 1 else [mpz(1), mpz()]
    if solution is None or min(solution[:size]) < 0:
        return None
    return spread(solution[:size], basis.support, opponent.opponent_actions)


def is_isolated(game: Game, x: Weights, y: Weights) -> bool:
    """Whether neither strategy of this equilibrium could change while the other stayed. In a
    constant-sum game it is then the only one."""
    (row, column), rows, columns = players(game), played(x), played(y)
    if (best_replies(row, y), best_replies(column, x)) != (rows, columns):
        return False
    return bool(
        strategy_at(column, Basis(rows, columns)) and strategy_at(row, Basis(columns, rows))
    )
