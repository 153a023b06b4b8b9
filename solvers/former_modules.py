"""Where the public classes lived in earlier releases. A pickle names a class by its module."""

import sys
from importlib import import_module

_MOVED = {
    "driver": "running.driver",
    "enumeration.components": "algorithms.enumerate.components",
    "errors": "games.errors",
    "game": "games.game",
    "library": "running.solving",
    "number_array": "games.number_array",
    "payoffs": "games.payoffs",
    "profile": "games.profile",
    "verification": "proof.verification",
}


def keep_former_modules() -> None:
    for former, present in _MOVED.items():
        sys.modules[f"solvers.{former}"] = import_module(f"solvers.{present}")
