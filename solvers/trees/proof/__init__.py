"""Proofs that an equilibrium lies within a radius. The exact check is in `../checker.py`."""
