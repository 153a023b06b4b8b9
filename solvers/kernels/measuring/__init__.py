"""Scaling a game, scanning it, and measuring a profile in floats."""
