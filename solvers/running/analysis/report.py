"""`analyse`."""

import contextlib
from dataclasses import dataclass
from typing import Any

from solvers.games.any_game import AnyGame
from solvers.games.as_json import plain
from solvers.games.errors import InvalidInput, quoted
from solvers.games.game import Game, players
from solvers.games.n_player.game import NPlayerGame, sides_of
from solvers.games.names import SIDES
from solvers.games.profile import Profile
from solvers.games.structure import is_constant_sum, is_of_matchups, is_symmetric, sum_to_a_constant
from solvers.games.tree.tree import Tree
from solvers.interrupt import pulse, watching
from solvers.running.analysis.clock import TimeIsUp, clock
from solvers.running.analysis.dominance import Removal, removals
from solvers.running.analysis.security import Security, security
from solvers.running.preparation import prepare
from solvers.running.registry import ALGORITHMS
from solvers.running.solving import solve

_SECURITY_SHARE = 0.6  # of the time, for all the players


@dataclass(frozen=True)
class SecurityLevels:
    row: Security
    column: Security


@dataclass(frozen=True)
class Analysis:
    """`symmetric` includes a table of matchups. It and `constant_sum` are exact, or None if time
    ran out first. `complete` says that nothing is left for strict dominance to remove."""

    shape: tuple[int, ...]
    symmetric: bool | None
    constant_sum: bool | None
    dominated: list[Removal]
    complete: bool
    security: SecurityLevels | list[Security]  # a list if there are many players

    def to_dict(self) -> dict[str, Any]:
        return plain(self)


def analyse(game: AnyGame, *, deadline_s: float = 2) -> Analysis:
    """Whether a game is symmetric or constant-sum, what strict dominance removes, and each player's
    security level, as far as the deadline allows.

    >>> analyse(Game([[3, 0], [5, 1]], symmetric=True)).dominated[0]
    Removal(player='row', action=0, by=[(1, Fraction(1, 1))])
    """
    if isinstance(game, Tree):
        raise InvalidInput(
            "analyse does not take a tree, but does take its strategic form",
            code="unsuitable_algorithm",
        )
    if not isinstance(game, Game | NPlayerGame):
        raise InvalidInput(f"analyse takes a Game, not a {type(game).__name__}: call Game(A, B)")
    if (
        isinstance(deadline_s, bool)
        or not isinstance(deadline_s, int | float)
        or not 0 < deadline_s < 1e9
    ):
        raise InvalidInput(f"deadline_s is {quoted(deadline_s)}; it should be some seconds")
    prepare(ALGORITHMS["auto"].kernels, game.size, pulse)
    watch = clock(deadline_s)

    def solver(part: Game, arithmetic: str) -> Profile:
        return solve(part, arithmetic=arithmetic, deadline_s=1e9, cancelled=watch).best

    sides = players(game) if isinstance(game, Game) else sides_of(game).tables
    levels = [security(side, _SECURITY_SHARE * deadline_s / len(sides)) for side in sides]
    symmetric = constant_sum = None
    dominated, complete = list[Removal](), False
    with contextlib.suppress(TimeIsUp), watching(watch):
        if isinstance(game, Game):
            constant_sum = is_constant_sum(game)
            symmetric = is_symmetric(game) or (constant_sum and is_of_matchups(game))
        else:
            constant_sum = sum_to_a_constant(
                *sides_of(game).numbers.rearranged(_as_matrices).unstacked()
            )
            symmetric = sides_of(game).unlike_player() is None
        for removal in removals(
            sides, SIDES if isinstance(game, Game) else range(len(sides)), solver
        ):
            dominated.append(removal)
        complete = True
    by_player = SecurityLevels(*levels) if isinstance(game, Game) else levels
    return Analysis(game.shape, symmetric, constant_sum, dominated, complete, by_player)


def _as_matrices(payoffs: Any) -> Any:
    return payoffs.reshape(len(payoffs), -1, payoffs.shape[-1])
