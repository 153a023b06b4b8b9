"""Measuring and proving behaviour in a game tree."""
