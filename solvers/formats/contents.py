"""What a reader finds in a file, before it is a game."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from solvers.core.any_game import AnyGame
from solvers.core.errors import InvalidInput
from solvers.core.limits import Limits
from solvers.core.names import Labels
from solvers.formats.options import ReadOptions
from solvers.n_player.game import NPlayerGame


class Matrix(NamedTuple):
    payoffs: Any  # anything that Game takes
    row_labels: Labels = None
    column_labels: Labels = None
    names: tuple[str, ...] = ()  # its titles, and the name of its sheet or file; nearest first
    players: tuple[str, str] = ("", "")  # what its margins call the row and the column player
    counts: Any = None  # of the matches behind each cell


class Contents(NamedTuple):
    matrices: Sequence[Matrix]  # one or two
    kind: str  # as in "… does not apply to an .nfg file"
    notes: Sequence[str] = ()
    obeyed: frozenset[str] = frozenset()  # the options that the reader acted on
    stated: Mapping[str, Any] = {}  # `symmetric`, `minimize` and `missing`, if the file has them
    is_explicit: bool = False  # the format defines a lone matrix as zero-sum, so no note says so
    built: AnyGame | None = None  # a game of another form, in place of the matrices


def n_player_contents(
    payoffs: Any,
    kind: str,
    limits: Limits,
    options: ReadOptions,
    players: Any = None,
    labels: Any = None,
    notes: Sequence[str] = (),
    minimize: Any = None,
) -> Contents:
    """A game of three or more players. `minimize` is what the file itself says, if anything."""
    if None not in (minimize, options.minimize) and minimize != options.minimize:
        raise InvalidInput(f"minimize is {options.minimize}, but the game has {minimize}")
    costs = bool(options.minimize) if minimize is None else minimize
    game = NPlayerGame(payoffs, players, labels, costs, _limits=limits)
    return Contents((), kind, notes, frozenset({"minimize"}), built=game)
