"""The algorithms by name. The request schema, the API and the command line follow from this."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from solvers.algorithms.auto import Auto
from solvers.algorithms.lh import LemkeHowson, LhOptions
from solvers.algorithms.rrlh import RestartedLemkeHowson, RrlhOptions
from solvers.game import Game
from solvers.search import Options, Search


@dataclass(frozen=True)
class Algorithm:
    summary: str
    start: Callable[[Game, Any, int, bool], Search]  # game, options, seed, exact
    options: type[Options] = Options
    complete: bool = True  # given time, it ends with a proved equilibrium
    pivots_exactly: bool = True

    @property
    def arithmetic(self) -> list[str]:
        return ["auto", "float", "exact"] if self.pivots_exactly else ["auto", "float"]


ALGORITHMS = {
    "auto": Algorithm("A portfolio that needs no advice.", Auto),
    "lh": Algorithm("One Lemke-Howson path.", LemkeHowson, LhOptions),
    "rrlh": Algorithm("Lemke-Howson with random restarts.", RestartedLemkeHowson, RrlhOptions),
}
