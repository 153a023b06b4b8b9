"""What each player would gain by deviating from a profile, in floats."""

import numpy as np

from solvers.kernels.arrays import Floats
from solvers.kernels.dense import add_scaled
from solvers.kernels.jit import FLOATS, MATRIX, entry, kernel

Standing = tuple[float, float, float, float]


@kernel
def standing(scaled: Floats, own: Floats, other: Floats, earnings: Floats) -> Standing:
    """Gain from deviating, worst and total shortfall over the support, and scaled payoff."""
    width = scaled.shape[1]
    for i in range(len(other)):
        if other[i] > 0.0:
            add_scaled(earnings, 0, other[i], scaled, i * width, width)
    best = -np.inf
    for j in range(len(own)):
        best = max(best, earnings[j])
    gain = worst = regret = 0.0
    for j in range(len(own)):
        if own[j] > 0.0:
            shortfall = best - earnings[j]
            gain += own[j] * shortfall
            worst = max(worst, shortfall)
            regret += shortfall
    return gain, worst, regret, best - gain


@kernel
def normalise(weights: Floats) -> bool:
    total = 0.0
    for i in range(len(weights)):
        total += weights[i]
    for i in range(len(weights)):
        weights[i] /= total
    return 0.0 < total < np.inf


@entry(MATRIX, MATRIX, FLOATS, FLOATS, allocates=True)
def profile_gains(
    row_scaled: Floats, column_scaled: Floats, x: Floats, y: Floats
) -> tuple[bool, Standing, Standing]:
    """Normalise x and y in place. Returns whether that was possible, and each player's standing."""
    return (
        normalise(x) and normalise(y),
        standing(row_scaled, x, y, np.zeros(row_scaled.shape[1])),
        standing(column_scaled, y, x, np.zeros(column_scaled.shape[1])),
    )
