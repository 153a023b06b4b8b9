"""Games in, proved equilibria out."""

import pkgutil

from solvers import formats
from solvers.algorithms.enumerate.components import Component
from solvers.former_modules import keep_former_modules
from solvers.games.any_game import parse, read, use_formats
from solvers.games.errors import InvalidInput
from solvers.games.game import Game
from solvers.games.n_player.game import NPlayerGame
from solvers.games.profile import ExactProfile, Profile
from solvers.games.tree.tree import Tree
from solvers.running.analysis.report import Analysis, analyse
from solvers.running.driver import Progress
from solvers.running.many import solve_many
from solvers.running.result import Result
from solvers.running.results import Results
from solvers.running.solving import solve
from solvers.running.verifying import verify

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
