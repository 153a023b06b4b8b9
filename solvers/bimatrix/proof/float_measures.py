"""ε, the well-supported ε and the regret of a profile given in floats."""

import numpy as np

from solvers.bimatrix.game import Game, players
from solvers.core.profile import Profile
from solvers.kernels.arrays import Floats
from solvers.kernels.measuring.gains import profile_gains


def measure(game: Game, x: Floats, y: Floats, found_by: str) -> Profile | None:
    """Measure non-negative weights, normalising them in place. None if they are no strategies."""
    usable, row, column = profile_gains(players(game).row.scaled, players(game).column.scaled, x, y)
    if not usable:
        return None
    row_payoff, row_gain = players(game).row.in_own_units(row[3], row[0])
    column_payoff, column_gain = players(game).column.in_own_units(column[3], column[0])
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
    profile = measure(game, np.ones(game.shape[0]), np.ones(game.shape[1]), "uniform")
    assert profile
    return profile
