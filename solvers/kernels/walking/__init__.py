"""The annealed walk on pairs of vertices."""
