"""Interval search for the solutions of multilinear equations on a product of simplices."""
