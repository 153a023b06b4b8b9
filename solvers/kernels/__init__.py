"""Numba kernels, on arrays alone. All compiled code is here: the cache is keyed by this folder."""
