"""What `analyse` asks of a game of three or more players."""

from solvers.bimatrix.structure import sum_to_a_constant
from solvers.engine.form import Analysable
from solvers.n_player.game import NPlayerGame, sides_of


def analysable(game: NPlayerGame) -> Analysable:
    sides, shape = sides_of(game), (len(game.shape), -1, game.shape[-1])

    def has_constant_sum() -> bool:
        matrices = sides.numbers.rearranged(lambda payoffs: payoffs.reshape(shape))
        return sum_to_a_constant(*matrices.unstacked())

    return Analysable(
        sides.tables, sides.players, has_constant_sum, lambda: sides.unlike_player() is None
    )
