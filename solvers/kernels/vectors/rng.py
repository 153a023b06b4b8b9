"""SplitMix64. Its whole state is one integer, so a checkpoint can carry it."""

import numpy as np

from solvers.kernels.arrays import Ints
from solvers.kernels.jit import inline

_GOLDEN = 0x9E3779B97F4A7C15 - 2**64


def new_rng(seed: int) -> Ints:
    return np.array([seed % 2**64], np.uint64).view(np.int64)


@inline
def scramble(number: int) -> int:
    bits = np.uint64(number)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits ^ (bits >> np.uint64(31)))  # type: ignore[return-value]


@inline
def uniform(rng: Ints) -> float:
    """A number in [0, 1)."""
    rng[0] += _GOLDEN
    return (scramble(rng[0]) & (2**53 - 1)) * 2.0**-53


@inline
def below(rng: Ints, count: int) -> int:
    return int(uniform(rng) * count)
