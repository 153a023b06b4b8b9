"""A two-player game in strategic form."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np

from solvers.games.errors import InvalidInput, counted, quoted
from solvers.games.limits import DEFAULT_LIMITS, Limits
from solvers.games.matrix import read_matrix
from solvers.games.number_array import Numbers
from solvers.games.payoffs import Payoffs
from solvers.kernels.arrays import Floats

FilePath = str | os.PathLike[str]
_LONGEST_LABEL = 1000


class Players(NamedTuple):
    row: Payoffs
    column: Payoffs


class FileFormats(Protocol):
    """What a Game's own methods need from the readers and writers, which build on this module."""

    def read_paths(self, paths: Sequence[Path], options: Mapping[str, Any]) -> "Game": ...
    def to_json(self, game: "Game") -> bytes: ...
    def to_nfg(self, game: "Game") -> bytes: ...


_formats: FileFormats


def use_formats(formats: FileFormats) -> None:
    """Called once, when the package is imported."""
    global _formats
    _formats = formats


class Game:
    """Two m×n matrices: `A` pays the row player and `B` the column player.

    Without `B` the game is zero-sum. Integers, fractions, decimals and strings such as "1/3" are
    exact; a float means the shortest decimal that prints as it.

    >>> Game([[1, -1], [-1, "1/3"]]).shape
    (2, 2)
    """

    def __init__(
        self,
        A: Any,
        B: Any = None,
        *,
        row_labels: Sequence[str] | None = None,
        column_labels: Sequence[str] | None = None,
        _limits: Limits = DEFAULT_LIMITS,
    ) -> None:
        a = read_matrix("A", A, _limits)
        b = a.negated() if B is None else read_matrix("B", B, _limits)
        if a.shape != b.shape:
            raise InvalidInput(
                "A is {}×{} but B is {}×{}; both need a row for each of the row player's actions "
                "and a column for each of the column player's".format(*a.shape, *b.shape)
            )
        self.shape: tuple[int, int] = (a.shape[0], a.shape[1])
        self.row_labels = _check_labels("row", row_labels, self.shape[0])
        self.column_labels = _check_labels("column", column_labels, self.shape[1])
        self.assumed_zero_sum = B is None
        self.notes: list[str] = []  # what a reader had to assume
        self._hold(a, b)

    def _hold(self, a: Numbers, b: Numbers) -> None:
        a.floats.flags.writeable = b.floats.flags.writeable = False
        self._numbers = a, b
        self._players = Players(Payoffs(a.rearranged(np.transpose)), Payoffs(b))

    @property
    def A(self) -> Floats:
        """The row player's payoffs, rounded to floats."""
        return self._numbers[0].floats

    @property
    def B(self) -> Floats:
        """The column player's payoffs, rounded to floats."""
        return self._numbers[1].floats

    @staticmethod
    def read(path: FilePath, b_path: FilePath | None = None, **options: str | None) -> "Game":
        """Read a game from a file, or A and B from two. The format is told from the content.

        The options settle an ambiguous file, and its error names the one to give: `format`,
        `encoding`, `delimiter`, `decimal`, `labels`, `layout` and `sheets`.
        """
        paths = [Path(given) for given in (path, b_path) if given is not None]
        return _formats.read_paths(paths, options)

    def to_json(self) -> str:
        """The game as the service takes it. Every payoff stays exact."""
        return _formats.to_json(self).decode()

    def to_nfg(self) -> str:
        """The game in Gambit's format. Every payoff stays exact."""
        return _formats.to_nfg(self).decode()

    def __repr__(self) -> str:
        return "<Game {}×{}>".format(*self.shape)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_players"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The first release pickled each player's scaled payoffs too.
        vars(self).update({k: v for k, v in state.items() if k not in ("_row", "_column")})
        self._hold(*self._numbers)


def players(game: Game) -> Players:
    """Each player's payoffs, as searches and proofs read them. Not for the package's users."""
    return game._players  # noqa: SLF001


def matrices_of(game: Game) -> tuple[Numbers, Numbers]:
    """A and B, exactly as they were given."""
    return game._numbers  # noqa: SLF001


def _check_labels(side: str, labels: Any, actions: int) -> list[str] | None:
    if labels is None:
        return None
    if isinstance(labels, str | bytes | dict) or not hasattr(labels, "__len__"):
        raise InvalidInput(f"{side}_labels must be a list of strings")
    if len(labels) != actions:
        raise InvalidInput(
            f"{side}_labels has {counted(len(labels), 'label')}; "
            f"the game has {counted(actions, side)}"
        )
    for number, label in enumerate(labels, 1):
        if not isinstance(label, str):
            raise InvalidInput(f"{side}_labels entry {number} is {quoted(label)}, not a string")
        if len(label) > _LONGEST_LABEL:
            raise InvalidInput(
                f"{side}_labels entry {number} has {len(label)} characters; "
                f"the limit is {_LONGEST_LABEL}"
            )
    return [str(label) for label in labels]
