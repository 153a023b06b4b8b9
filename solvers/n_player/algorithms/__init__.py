"""The searches for an equilibrium of three or more players."""
