"""`analyse`."""

import contextlib
from dataclasses import dataclass
from typing import Any

from solvers.bimatrix.algorithms.registry import ALGORITHMS
from solvers.bimatrix.game import Game
from solvers.core.any_game import AnyGame, check_is_game
from solvers.core.as_json import plain
from solvers.core.errors import InvalidInput, quoted
from solvers.core.names import SIDES
from solvers.core.profile import Profile
from solvers.engine.clock import TimeIsUp, time_limit
from solvers.engine.preparation import prepare
from solvers.interrupt import watcher, watching
from solvers.running.analysis.dominance import Removal, removals
from solvers.running.analysis.security import ANY_EQUILIBRIUM, Security, security
from solvers.running.forms import FORMS
from solvers.running.solving import solve

_SECURITY_SHARE = 0.6  # of the time, for all the players


@dataclass(frozen=True)
class SecurityLevels:
    """The `Security` of the `row` player and of the `column` player."""

    row: Security
    column: Security


@dataclass(frozen=True)
class Analysis:
    """What `analyse` found.

    Attributes:
        shape: The number of actions of each player.
        symmetric: Whether the game is symmetric; a table of matchups counts. It is decided exactly,
            or is None if time ran out first.
        constant_sum: Whether the payoffs add up to the same in every outcome; exact or None too.
        dominated: A `Removal` for each action that iterated strict dominance removes, in order.
        complete: Whether nothing is left for strict dominance to remove.
        security: Each player's `Security`: as `row` and `column` for a `Game`, or else a list.
    """

    shape: tuple[int, ...]
    symmetric: bool | None
    constant_sum: bool | None
    dominated: list[Removal]
    complete: bool
    security: SecurityLevels | list[Security]

    def to_dict(self) -> dict[str, Any]:
        """The analysis as the service writes it in JSON."""
        return plain(self)


def analyse(game: AnyGame, *, deadline_s: float = 2) -> Analysis:
    """Find a game's symmetry, constant sum, strictly dominated actions and security levels.

    Args:
        game: A `Game` or an `NPlayerGame`.
        deadline_s: The most seconds to take. The `Analysis` says what there was no time for.

    >>> analyse(Game([[3, 0], [5, 1]], symmetric=True)).dominated[0]
    Removal(player='row', action=0, by=[(1, Fraction(1, 1))])
    """
    check_is_game(game, "analyse")
    tables, players, is_constant_sum, is_symmetric = FORMS[game.form].analysable(game)
    if (
        isinstance(deadline_s, bool)
        or not isinstance(deadline_s, int | float)
        or not 0 < deadline_s < 1e9
    ):
        raise InvalidInput(f"deadline_s is {quoted(deadline_s)}; it should be some seconds")
    prepare(ALGORITHMS["auto"].kernels, game.size, watcher.get())
    watch = time_limit(deadline_s)

    def solver(part: Game, arithmetic: str) -> Profile:
        return solve(
            part, options=ANY_EQUILIBRIUM, arithmetic=arithmetic, deadline_s=1e9, cancelled=watch
        ).best

    levels = [security(table, _SECURITY_SHARE * deadline_s / len(tables)) for table in tables]
    symmetric = constant_sum = None
    dominated, complete = list[Removal](), False
    with contextlib.suppress(TimeIsUp), watching(watch):
        constant_sum = is_constant_sum()
        symmetric = is_symmetric()
        for removal in removals(tables, players, solver):
            dominated.append(removal)
        complete = True
    by_player = SecurityLevels(*levels) if players == SIDES else levels
    return Analysis(game.shape, symmetric, constant_sum, dominated, complete, by_player)
