"""What `analyse` asks of a matrix game."""

from functools import cache, partial

from solvers.bimatrix.game import Game, players
from solvers.bimatrix.structure import is_constant_sum, is_of_matchups, is_symmetric
from solvers.core.names import SIDES
from solvers.engine.form import Analysable


def analysable(game: Game) -> Analysable:
    has_constant_sum = cache(partial(is_constant_sum, game))

    def has_symmetry() -> bool:
        return is_symmetric(game) or (has_constant_sum() and is_of_matchups(game))

    return Analysable(players(game), SIDES, has_constant_sum, has_symmetry)
