"""What `analyse` asks of a game of three or more players."""

from solvers.bimatrix.structure import sum_to_a_constant
from solvers.engine.form import Analysable
from solvers.n_player.game import NPlayerGame, tensors_of


def analysable(game: NPlayerGame) -> Analysable:
    tensors, shape = tensors_of(game), (len(game.shape), -1, game.shape[-1])

    def has_constant_sum() -> bool:
        matrices = tensors.numbers.rearranged(lambda payoffs: payoffs.reshape(shape))
        return sum_to_a_constant(*matrices.unstacked())

    return Analysable(tensors.tables, tensors.players, has_constant_sum, tensors.is_symmetric)
