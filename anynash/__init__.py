"""Nash equilibria of matrix games, game trees and games of many players, with proofs.

>>> import anynash
>>> anynash.solve(anynash.Game([[2, -1], [-1, 1]])).best.exact.x
[Fraction(2, 5), Fraction(3, 5)]
"""

import concurrent.futures.thread  # noqa: F401
import logging  # noqa: F401
import os
import sys
import threading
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
    # A child that was forked half way through an import would wait for it for ever. The two unused
    # imports above have fork handlers of their own, which must be registered before this one.
    _importing = threading.RLock()

    def _before_fork() -> None:
        _importing.acquire()
        _tell_solvers(
            "before_fork"
        )  # if they were imported just now, their own handler is too late

    def _after_fork() -> None:
        _tell_solvers("after_fork")
        _importing.release()

    def _tell_solvers(event: str) -> None:
        if handler := getattr(sys.modules.get("solvers.forks"), event, None):
            handler()

    os.register_at_fork(
        before=_before_fork, after_in_parent=_after_fork, after_in_child=_after_fork
    )

    # The solvers load on first use, so that `anynash --help` does not wait for them.
    def __getattr__(name: str) -> object:
        with _importing:
            return _load(name)

    def _load(name: str) -> object:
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
