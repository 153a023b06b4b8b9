"""Each condition behind `certified` and `optimal` of a correlated equilibrium or a commitment, on
a case that only it rejects."""

import pytest
from gmpy2 import mpq

from solvers import Game, solve
from solvers.bimatrix.algorithms import stackelberg
from solvers.bimatrix.algorithms.correlated.incentives import Incentives
from solvers.bimatrix.game import players
from solvers.linalg.program import Basis, ExactBasis


class Program:
    """The objective is at most 2 where no row is negative."""

    objective, rows = (3, 1, 2), ((-1, 1, 0), (-3, 2, 0), (1, 2, 0))

    def row(self, name):
        return dict(enumerate(self.rows[name]))

    def negative_rows(self, z):
        return (at for at, row in enumerate(self.rows) if sum(row[c] * z[c] for c in z) < 0)


class Unbound(Program):
    def negative_rows(self, z):
        return ()


def basis(columns, rows=(), program=Program):
    return ExactBasis(program(), Basis(columns, [*rows]))


def test_an_improvement_must_obey_every_row():
    assert basis([0]).value == 3
    assert not basis([0]).improves_on(None)


def test_an_improvement_must_have_no_negative_weight():
    assert basis([0, 1], [2], Unbound).weights == {0: 2, 1: -1}
    assert not basis([0, 1], [2], Unbound).improves_on(None)


def test_an_improvement_must_be_better():
    assert basis([2]).improves_on(mpq(1))
    assert not basis([2]).improves_on(mpq(2))


def test_a_bound_proves_only_a_known_value_that_reaches_it():
    bound = basis([0, 1], [0])
    assert bound.proves_best(mpq(2))
    assert not bound.proves_best(mpq(9, 5))
    assert not bound.proves_best(None)


def test_a_column_worth_raising_spoils_a_bound():
    assert not basis([1]).proves_best(mpq(1))


def test_a_row_worth_loosening_spoils_a_bound():
    class Reversed(Program):
        objective = 1, 3, 0

    assert basis([1], program=Reversed).improves_on(mpq(2))
    assert not basis([0, 1], [0], Reversed).proves_best(mpq(2))


def test_a_basis_that_is_not_square_has_no_solution():
    assert not basis([0, 1, 2], [0]).weights


@pytest.mark.parametrize(
    ("asked", "solution"),
    [
        ("weights", ([-1, -1], 1)),
        ("weights", ([2, 1], 1)),
        ("reduced_costs", ([-2, 1], -1)),
        ("reduced_costs", ([9, -1], 1)),
    ],
    ids=["total", "tight row", "denominator", "basic column"],
)
def test_the_linear_solver_is_not_trusted(asked, solution, monkeypatch):
    tested = basis([0, 1], [0])
    assert asked == "weights" or tested.weights
    monkeypatch.setattr("solvers.linalg.program.solve_with_denominator", lambda *_: solution)
    with pytest.raises(ArithmeticError, match="do not fit"):
        getattr(tested, asked)


@pytest.mark.parametrize("coarse", [False, True])
@pytest.mark.parametrize("player", [0, 1])
def test_each_players_least_gain_from_disobeying_is_seen(player, coarse):
    matrices = [[[0, 0], [0, 0]] for _ in range(2)]
    matrices[player][1 - player][player] = "1e-400"
    program = Incentives(players(Game(*matrices)), "welfare", coarse)
    assert [*program.negative_rows({0: 1})] == [(player, -1 if coarse else 0, 1)]


def test_advice_is_obeyed_piece_by_piece_unless_it_is_coarse():
    """Told the first row, the second is better. Over all the advice it is not."""
    sides, z = players(Game([[0, 0], [1, 0], [-9, 5]], [[0, 0]] * 3)), {0: 1, 5: 1}
    assert [*Incentives(sides, "welfare", False).negative_rows(z)] == [(0, 0, 1)]
    assert not [*Incentives(sides, "welfare", True).negative_rows(z)]


@pytest.mark.parametrize("weights", [{0: 1}, {0: -1, 1: 2}], ids=["response", "distribution"])
def test_a_commitment_is_checked_again_before_it_is_claimed(weights, monkeypatch):
    """Only the second column is worth a program, and it is no best reply to the first row."""
    monkeypatch.setattr(stackelberg, "proved_improvements", lambda *_: [weights])
    game = Game([[2, 4], [1, 3]], [[1, 0], [0, 1]])
    found = solve(game, "stackelberg", deadline_s=300).stackelberg
    assert (found.response, found.certified, found.optimal) == (1, False, False)
