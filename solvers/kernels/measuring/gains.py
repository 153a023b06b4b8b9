"""What each player would gain by deviating from a profile, in floats."""

import numpy as np

from solvers.kernels.arrays import Floats
from solvers.kernels.jit import FLOATS, MATRIX, allocating, entry, kernel
from solvers.kernels.simd import LANES, fma, load, splat, store

Regrets = tuple[float, float, float, float]


@allocating
def _expected_payoffs(scaled: Floats, other: Floats) -> Floats:
    """By Kahan's summation, whose error is a few roundoffs however many actions are played."""
    width = scaled.shape[1]
    sums = np.zeros(2 * width)  # and after them, each one's compensation
    for i in range(len(other)):
        for j in range(0, width if other[i] > 0.0 else 0, LANES):
            before = load(sums, j)
            term = fma(splat(other[i]), load(scaled, i * width + j), load(sums, width + j))
            after = before + term
            store(sums, j, after)
            store(sums, width + j, term - (after - before))
    return sums


@kernel
def regrets(own: Floats, expected: Floats) -> Regrets:
    """Gain from deviating, worst and total shortfall over the support, and scaled payoff."""
    best = -np.inf
    for j in range(len(own)):
        best = max(best, expected[j])
    gain = worst = regret = 0.0
    for j in range(len(own)):
        if own[j] > 0.0:
            shortfall = best - expected[j]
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
) -> tuple[bool, Regrets, Regrets]:
    """Normalise x and y in place. Returns whether that was possible, and each player's regrets."""
    return (
        normalise(x) and normalise(y),
        regrets(x, _expected_payoffs(row_scaled, y)),
        regrets(y, _expected_payoffs(column_scaled, x)),
    )
