"""The searches for an equilibrium of a game tree."""
