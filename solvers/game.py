"""A two-player game in strategic form."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from solvers.arrays import Floats
from solvers.errors import InvalidInput, counted, quoted
from solvers.limits import DEFAULT_LIMITS, Limits
from solvers.matrix import read_matrix
from solvers.payoffs import Payoffs
from solvers.validation import validated

FilePath = str | os.PathLike[str]
_LONGEST_LABEL = 1000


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
        a.floats.flags.writeable = b.floats.flags.writeable = False
        self._numbers = a, b
        self._row = Payoffs(a.rearranged(np.transpose))
        self._column = Payoffs(b)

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
        from solvers.formats import ReadOptions, read_files  # the readers build games

        paths = [Path(given) for given in (path, b_path) if given is not None]
        files = [(file.name, file.read_bytes()) for file in paths]
        return read_files(files, DEFAULT_LIMITS, validated(ReadOptions, options))

    def to_json(self) -> str:
        """The game as the service takes it. Every payoff stays exact."""
        from solvers.formats.writing import to_json

        return to_json(self).decode()

    def to_nfg(self) -> str:
        """The game in Gambit's format. Every payoff stays exact."""
        from solvers.formats.writing import to_nfg

        return to_nfg(self).decode()

    def __repr__(self) -> str:
        return "<Game {}×{}>".format(*self.shape)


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
