"""Iterated strict dominance, which removes no action that an equilibrium plays."""

import numpy as np

from solvers.games.game import Game, players
from solvers.games.interrupt import pulse
from solvers.kernels.dominance import strike_dominated

_BATCH = 32
_MOST_ROUNDS = 20


def undominated(game: Game) -> tuple[list[int], list[int]]:
    """The rows and columns that survive some rounds of strict dominance by pure actions."""
    left = [np.arange(actions) for actions in game.shape]
    for _ in range(_MOST_ROUNDS):
        before = sum(map(len, left))
        for player, payoffs in enumerate(players(game)):
            for start in range(0, len(left[player]), _BATCH):
                pulse()
                batch = left[player][start : start + _BATCH]
                strike_dominated(payoffs.scaled, payoffs.actions, batch, left[1 - player])
            left[player] = left[player][left[player] >= 0]
        if sum(map(len, left)) == before:
            break
    return left[0].tolist(), left[1].tolist()
