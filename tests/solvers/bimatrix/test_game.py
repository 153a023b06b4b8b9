from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from solvers import Game, InvalidInput, solve
from solvers.bimatrix.game import matrices_of
from solvers.formats.stored.bimatrix import pack_game, unpack_game
from tests.support import oracle
from tests.support.games import build


def exact_row(game):
    return [Fraction(str(value)) for value in matrices_of(game)[0].exact()]


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (0.1, Fraction(1, 10)),
        (1e23, 10**23),
        (5e-324, Fraction(5, 10**324)),
        (2**53 + 1, 2**53 + 1),
        (-(10**400), -(10**400)),
        ("1/3", Fraction(1, 3)),
        (" −007/010 ", Fraction(-7, 10)),
        ("0.10000000000000001", Fraction(10**16 + 1, 10**17)),
        ("9007199254740993", 2**53 + 1),
        ("1e-400", Fraction(1, 10**400)),
        ("+.5E1", 5),
        (Decimal("0.30"), Fraction(3, 10)),
        (Fraction(2, 7), Fraction(2, 7)),
        (np.float32(0.1), Fraction(1, 10)),
        (np.int64(2**62 + 1), 2**62 + 1),
    ],
    ids=lambda value: str(value)[:20],
)
def test_payoffs_are_exact_and_survive_storage(given, meant):
    for row in ([given], [given, 1], [given, "2"], np.array([given])):
        game = Game([row])
        assert exact_row(game)[0] == meant
        assert exact_row(unpack_game(pack_game(game)))[0] == meant


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([],), "A is empty"),
        (([[]],), "A is empty"),
        (([[1, 2], [3]],), "A row 2 has 1 entry; row 1 has 2"),
        (([[1, 2]], [[1], [2]]), "A is 1×2 but B is 2×1"),
        (([[1]], [[float("nan")]]), "B row 1 column 1 is NaN"),
        ((np.array([[1, np.inf]]),), "A row 1 column 2 is infinity"),
        (([[1, True]],), "A row 1 column 2 is the boolean true"),
        (([["1/0"]],), "divides by zero"),
        (([["1,2"]],), "'1,2', not a number"),
        (([["1e999999999"]],), "limit on exponents"),
        (([[None]],), "is null"),
        (([[1j]],), "not a number"),
        ((np.zeros((2, 2, 3)),), "3 dimensions"),
        ((np.ma.masked_equal([[1, 2]], 2),), "column 2 is masked"),
        (([1, 2],), "A row 1 is not a list"),
    ],
)
def test_bad_matrices_are_named(arguments, message):
    with pytest.raises(InvalidInput, match=message):
        Game(*arguments)


def test_a_game_does_not_change_with_the_array_it_came_from():
    payoffs = np.eye(2)
    game = Game(payoffs)
    payoffs[0, 0] = 9
    assert game.A[0, 0] == 1 == -game.B[0, 0]


@pytest.mark.parametrize("arithmetic", ["auto", "exact"])
@pytest.mark.parametrize(
    "game",
    [
        {"A": [[7]]},
        {"A": [[3, 3, 3]], "B": [[1, 5, 2]]},
        {"A": [[1], [4], [2]], "B": [[0], [0], [0]]},
        {"A": [[-5, -5], [-5, -5]], "B": [[2, 2], [2, 2]]},
        {"A": [[10**30 + 2, 10**30], [10**30, 10**30 + 1]]},
        {"A": [[10**500, 0], [0, 3 * 10**500]]},
        {"A": [[1.7e308, -1.7e308], [-1.7e308, 1e308]]},
        {"A": [["1e-400", 0], [0, "2e-400"]]},
        {"A": [[1e15, 0, 0], [0, 1e-15, 0], [0, 0, 1]]},
        {"A": [[1, 1], [1, f"{10**40 + 1}/{10**40}"]], "B": [[1, 0], [0, 1]]},
    ],
)
def test_odd_games_are_certified(game, arithmetic):
    oracle.check_certified(game, solve(build(game), arithmetic=arithmetic).to_dict())
