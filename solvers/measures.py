"""The paper's three measures of a profile given in floats."""

import numpy as np

from solvers.arrays import Floats
from solvers.game import Game
from solvers.kernels.jit import compile_kernel
from solvers.kernels.measures import measure_profile
from solvers.profile import Profile


def measure(game: Game, x: Floats, y: Floats, found_by: str) -> Profile | None:
    """Measure non-negative weights, normalising them in place. None if they are no strategies."""
    usable, row, column = measure_profile(game._row.scaled, game._column.scaled, x, y)
    if not usable:
        return None
    row_payoff, row_gain = game._row.in_own_units(row[3], row[0])
    column_payoff, column_gain = game._column.in_own_units(column[3], column[0])
    return Profile(
        x=x.tolist(),
        y=y.tolist(),
        epsilon=max(row[0], column[0]),
        epsilon_ws=max(row[1], column[1]),
        regret=row[2] + column[2],
        payoffs=(row_payoff, column_payoff),
        gains=(row_gain, column_gain),
        found_by=found_by,
    )


def uniform_profile(game: Game) -> Profile:
    """The answer of a run that stopped before its search had one."""
    compile_kernel(measure_profile)  # the API needs this kernel and no other
    profile = measure(game, np.ones(game.shape[0]), np.ones(game.shape[1]), "uniform")
    assert profile
    return profile
