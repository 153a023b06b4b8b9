"""Matrices pasted from programs and papers, turned into grids. Nothing is evaluated."""
