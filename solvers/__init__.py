"""Nash equilibria of two-player games: games in, proved equilibria out."""

from solvers.driver import Progress
from solvers.enumeration.components import Component
from solvers.errors import InvalidInput
from solvers.game import Game
from solvers.library import Result, solve
from solvers.profile import ExactProfile, Profile
from solvers.verification import verify

__all__ = [
    "Component",
    "ExactProfile",
    "Game",
    "InvalidInput",
    "Profile",
    "Progress",
    "Result",
    "solve",
    "verify",
]
