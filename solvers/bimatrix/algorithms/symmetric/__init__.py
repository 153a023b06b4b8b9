"""An equilibrium with x = y, of a symmetric game."""
