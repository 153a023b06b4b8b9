"""Passes over a game tree's sequence form."""
