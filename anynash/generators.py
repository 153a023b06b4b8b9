"""Benchmark games, each written from its definition. `size` is the actions of each player."""

from solvers.generators import *  # noqa: F403
from solvers.generators import __all__ as __all__
