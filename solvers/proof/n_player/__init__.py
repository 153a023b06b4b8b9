"""Measuring and proving profiles of many players, whose equilibria may be irrational."""
