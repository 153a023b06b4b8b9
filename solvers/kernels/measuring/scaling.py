"""Scaling a player's payoffs to [1, 2]."""

import numba
import numpy as np

from solvers.kernels.arrays import Floats
from solvers.kernels.jit import entry, inline, kernel
from solvers.kernels.simd import LANES, fma, if_greater, lane_min, lane_sum, load, splat
from solvers.kernels.vectors.dense import aligned

# A payoff, the least and the greatest are each within a roundoff of what they mean. That moves the
# numerator and the denominator by two roundoffs of the magnitude each; twice the sum is allowed.
_ROUNDING = 8 * 2.0**-53
TOLERATED_ERROR = 1e-13  # that bound is generous enough for ε to be within this too


@kernel
def extremes(payoffs: Floats) -> tuple[float, float]:
    """Of a flat array. They are NaN unless every entry is finite."""
    whole = len(payoffs) // LANES * LANES
    lows = highs = splat(payoffs[0])
    zeroed = zero = splat(0.0)
    for at in range(0, whole, LANES):
        lanes = load(payoffs, at)
        lows, highs = if_greater(lows, lanes, lanes, lows), if_greater(lanes, highs, lanes, highs)
        zeroed = fma(lanes, zero, zeroed)  # NaN, once anything is not finite
    low, high, rest = lane_min(lows), -lane_min(zero - highs), lane_sum(zeroed)
    for value in payoffs[whole:]:
        low, high, rest = min(low, value), max(high, value), rest + 0.0 * value
    return low + rest, high + rest


@inline
def cancellation(low: float, high: float) -> float:
    """A bound on the error that subtracting `low` in floats brings to a scaled payoff."""
    if low == high:
        return 0.0
    return _ROUNDING * max(-low, high) / (high - low) if 1e-290 < high - low < np.inf else np.inf


@kernel
def write_scaled(payoffs: Floats, low: float, high: float, scaled: Floats) -> None:
    scale = 1.0 / (high - low) if high > low else 1.0
    for i in range(payoffs.shape[0]):
        for j in range(payoffs.shape[1]):
            scaled[i, j] = (payoffs[i, j] - low) * scale + 1.0


@entry(numba.types.Array(numba.float64, 2, "C", readonly=True), numba.boolean, allocates=True)
def scaled_payoffs(payoffs: Floats, transpose: bool) -> tuple[Floats, float, float, float]:
    """Padded and aligned; then the least and greatest payoff, and the `cancellation`."""
    rows, columns = payoffs.shape[::-1] if transpose else payoffs.shape
    scaled = aligned(rows, -(-columns // LANES) * LANES)
    low, high = extremes(payoffs.ravel())
    if transpose:
        write_scaled(payoffs.T, low, high, scaled)
    else:
        write_scaled(payoffs, low, high, scaled)
    return scaled, low, high, cancellation(low, high)
