"""Numba kernels. All compiled code lives here, because the cache is keyed by this folder."""
