"""What `Game` takes besides two matrices of numbers."""

import pickle
from fractions import Fraction

import pytest

from solvers import Game, InvalidInput, solve, verify
from solvers.formats.stored.bimatrix import pack_game, unpack_game
from tests.support import oracle
from tests.support.inputs import FRAME, INPUTS

COSTS = {"A": [[1, 5, 2], [4, 0, 3]], "B": [[3, 1, 9], [0, 2, 9]]}


@pytest.mark.parametrize("name", INPUTS)
def test_it_is_the_game_that_was_meant(name):
    arguments, keywords, meant = INPUTS[name]
    game = Game(*arguments, **keywords)
    assert (game.A.tolist(), game.B.tolist(), game.row_labels) == meant


def test_frames_that_name_other_actions_are_refused():
    with pytest.raises(InvalidInput, match="row 2 is 'down' in A but 'left' in B"):
        Game(FRAME, FRAME.rename(index={"down": "left"}))


@pytest.mark.parametrize("arithmetic", ["auto", "float"])
def test_costs_are_minimised_and_reported_as_costs(arithmetic):
    game = Game(**COSTS, minimize=True)
    for copy in (
        game,
        unpack_game(pack_game(game)),
        pickle.loads(pickle.dumps(game)),
        Game.parse(game.to_json()),
    ):
        assert copy.A.tolist() == COSTS["A"]
        assert solve(copy, arithmetic=arithmetic).best.payoffs == pytest.approx((2.5, 1.5))
    utilities = {name: [[-cost for cost in row] for row in costs] for name, costs in COSTS.items()}
    oracle.check_certified(utilities, solve(Game.parse(game.to_nfg())).to_dict())
    assert solve(game).best.exact.y == [Fraction(5, 8), Fraction(3, 8), 0]
    assert verify(game, [0, 1], [1, 0, 0]).gains == (3, 0)


def test_the_best_equilibrium_of_costs_is_the_cheapest():
    game = Game([[1, 9], [9, 2]], symmetric=True, minimize=True)
    assert solve(game, "enumerate", options={"order_by": "welfare"}).best.payoffs == (1, 1)
    assert solve(game, "mip-nash", options={"objective": "welfare"}).best.payoffs == (1, 1)
