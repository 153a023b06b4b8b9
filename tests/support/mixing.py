"""The least games that `interval` arithmetic encloses."""

import numpy as np


def mixing(size=66):
    """Payoffs whose zero-sum game, or symmetric one, has an equilibrium that plays every action."""
    return (np.random.default_rng(0).normal(size=(size, size)) / 100 - np.eye(size)).round(4)
