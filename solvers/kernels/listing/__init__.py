"""Ruling out faces, for the list of all equilibria."""
