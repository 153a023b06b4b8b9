"""The maximum-entropy equilibrium of a constant-sum game, and the ratings against it."""
