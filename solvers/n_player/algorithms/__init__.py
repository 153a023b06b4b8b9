"""The searches for an equilibrium of many players."""
