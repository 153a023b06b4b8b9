"""A tree's equations, and proofs within a radius. `checker.py`, beside this folder, is exact."""
