"""Nash equilibria of matrix games, game trees and games of many players, with proofs.

>>> import anynash
>>> anynash.solve(anynash.Game([[2, -1], [-1, 1]])).best.exact.x
[Fraction(2, 5), Fraction(3, 5)]
"""

from typing import TYPE_CHECKING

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
    "generators",
    "parse",
    "read",
    "solve",
    "solve_many",
    "verify",
]

if TYPE_CHECKING:
    from anynash import generators
    from solvers import (
        Analysis,
        Component,
        ExactProfile,
        Game,
        InvalidInput,
        NPlayerGame,
        Profile,
        Progress,
        Result,
        Results,
        Tree,
        analyse,
        parse,
        read,
        solve,
        solve_many,
        verify,
    )

    __version__: str
else:
    # The solvers load on first use, so that `anynash --help` does not wait for them.
    def __getattr__(name: str) -> object:
        from importlib import import_module

        from anynash._packages import check_solvers_is_ours

        if name == "__version__":
            return import_module("importlib.metadata").version("anynash")
        if name not in __all__:
            raise AttributeError(f"module 'anynash' has no attribute {name!r}")
        if name == "generators":
            return import_module("anynash.generators")
        check_solvers_is_ours()
        globals()[name] = getattr(import_module("solvers"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
