"""Games in, proved equilibria out."""

import pkgutil

from solvers import formats
from solvers.bimatrix.algorithms.enumerate.components import Component
from solvers.bimatrix.game import Game
from solvers.core.any_game import parse, read, use_formats
from solvers.core.errors import InvalidInput
from solvers.core.exact_profile import ExactProfile
from solvers.core.profile import Profile
from solvers.former_releases import keep_former_modules
from solvers.n_player.game import NPlayerGame
from solvers.running.analysis.report import Analysis, analyse
from solvers.running.batches.results import Results
from solvers.running.batches.solving import solve_many
from solvers.running.driver import Progress
from solvers.running.result import Result
from solvers.running.solving import solve
from solvers.running.verifying import verify
from solvers.trees.game import Tree

__all__ = [
    "Analysis",
    "Component",
    "ExactProfile",
    "Game",
    "InvalidInput",
    "NPlayerGame",
    "Profile",
    "Progress",
    "Result",
    "Results",
    "Tree",
    "analyse",
    "parse",
    "read",
    "solve",
    "solve_many",
    "verify",
]

# A user's own folder called `solvers`, with no __init__.py, would otherwise be hidden by this one.
__path__ = pkgutil.extend_path(__path__, __name__)
use_formats(formats)
keep_former_modules()
