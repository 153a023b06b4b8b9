"""Games of every form, each written from its definition."""

from solvers.generators import *  # noqa: F403
from solvers.generators import __all__ as __all__
