"""Where only two players mix, theirs is a matrix game, whose solver sees every digit."""

from itertools import count

import numpy as np
from gmpy2 import mpq

from solvers.bimatrix.algorithms.auto.first_equilibrium import equilibrium_while
from solvers.bimatrix.game import Game
from solvers.core.rationals import probabilities
from solvers.interrupt import check_cancelled
from solvers.kernels.arrays import Floats
from solvers.n_player.certificate import is_equilibrium
from solvers.n_player.tensors import PayoffTensors

_TIED, _MOST_TURNS = 1e-9, 200


def solved_as_a_pair(tensors: PayoffTensors, x: Floats, seed: int) -> list[mpq] | None:
    """Solve the two mixing players' game, on the actions that are best replies at `x` up to
    rounding. The others keep their pure actions."""
    expected = tensors.linearised(x)[0]
    kept = [np.flatnonzero(x[part]).tolist() for part in tensors.parts]
    payoffs = (expected[part] for part in tensors.parts)
    tied = [np.flatnonzero(own > own.max() - _TIED).tolist() for own in payoffs]
    *others, row, column = sorted(tensors.players, key=lambda p: (len(kept[p]) > 1, len(tied[p])))
    if any(len(kept[player]) > 1 for player in others):
        return None
    pair = sorted((row, column))
    for player in pair:
        kept[player] = tied[player]
    shape = -1, *(len(kept[player]) for player in pair)
    matrices = tensors.restricted(kept).numbers.rearranged(lambda array: array[pair].reshape(shape))
    turns = count()

    def may_go_on() -> bool:
        check_cancelled()
        return next(turns) < _MOST_TURNS

    found = equilibrium_while(Game(*matrices.unstacked()), seed, may_go_on)
    mixes = dict(zip(pair, map(probabilities, found or ()), strict=False))
    flat = [mpq()] * tensors.count
    for player, part in enumerate(tensors.parts):
        for action, share in zip(kept[player], mixes.get(player, [mpq(1)]), strict=False):
            flat[part.start + action] = share
    return flat if is_equilibrium(tensors, flat) else None
