"""Correlated equilibria, and their coarse form."""
