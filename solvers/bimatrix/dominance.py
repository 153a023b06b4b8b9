"""Iterated strict dominance by pure actions, which removes no action that an equilibrium plays."""

from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from solvers.bimatrix.game import Game, players
from solvers.core.payoffs import joint
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats, Ints
from solvers.kernels.measuring.dominance import find_dominators

_AT_ONCE = 32
_MOST_ROUNDS, _MOST_RIVALS = 20, 512  # pruning is optional, and must not become the slow part


def joint_actions(tables: Sequence[Floats], left: Sequence[Ints], player: int) -> Ints:
    """The rows of a player's table in which the others keep to what they have left."""
    if len(left) == 2:
        return left[1 - player]
    return joint([table.shape[1] for table in tables], left, player)


def remove_dominated(
    tables: Sequence[Floats],
    left: list[Ints],
    most_rounds: int | None = None,
    most_rivals: int | None = None,
) -> Iterator[tuple[int, int, int]]:
    """Take actions out of `left`, and yield each one's player, itself, and an action that beats it.

    A player's table is indexed [opponent's action, own action]. Only its order counts, and
    rounding keeps that, so what is strictly better in floats is so exactly.
    """
    for _ in count() if most_rounds is None else range(most_rounds):
        before = sum(map(len, left))
        for player, table in enumerate(tables):
            actions, is_left = left[player], np.ones(table.shape[1], bool)
            against = joint_actions(tables, left, player)
            for start in range(0, len(actions), _AT_ONCE):
                check_cancelled()
                suspects, rivals = actions[start : start + _AT_ONCE], left[player][:most_rivals]
                beaten_by = np.empty_like(suspects)
                find_dominators(table, suspects, rivals, against, is_left, beaten_by)
                for at in np.flatnonzero(beaten_by >= 0).tolist():
                    yield player, int(suspects[at]), int(beaten_by[at])
                left[player] = actions[is_left[actions]]
        if sum(map(len, left)) == before:
            return


def undominated(game: Game) -> tuple[list[int], list[int]]:
    """The rows and columns that survive some quick rounds."""
    tables, left = [side.scaled for side in players(game)], [*map(np.arange, game.shape)]
    for _ in remove_dominated(tables, left, _MOST_ROUNDS, _MOST_RIVALS):
        pass
    return left[0].tolist(), left[1].tolist()
