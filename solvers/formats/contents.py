"""What a reader finds in a file, before it is a game."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from solvers.core.any_game import AnyGame
from solvers.core.names import Labels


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
    is_explicit: bool = False  # a lone matrix was called A, in a format that defines that
    built: AnyGame | None = None  # a game of another form, in place of the matrices
