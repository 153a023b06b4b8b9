"""What every form of game has, and reading one whose form is not known."""

import os
from abc import abstractmethod
from collections.abc import Sequence
from types import SimpleNamespace
from typing import IO, Any, ClassVar

from solvers.core.errors import InvalidInput
from solvers.core.labelled import LONGEST_LABEL
from solvers.core.limits import Limits
from solvers.core.matrix import is_list
from solvers.core.number_array import Numbers

File = str | os.PathLike[str] | IO[bytes] | IO[str]
Decision = tuple[str, Sequence[str]]  # an information set's name, and its actions' labels if any
_formats: Any = None


class AnyGame:  # not an ABC, whose `isinstance` is slow
    form: ClassVar[str]
    notes: list[str]  # how it was read
    shape: tuple[int, ...]

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of its cells, or of a tree's nodes."""

    @abstractmethod
    def _all_numbers(self) -> Sequence[Numbers]: ...

    def to_json(self) -> str:
        """The game as the service takes it. Every number stays exact."""
        return self._written("json")

    def _written(self, format: str) -> str:
        return _formats.WRITERS[self.form][format](self).decode()


def check_is_game(game: object, function: str) -> None:
    if not isinstance(game, AnyGame):
        raise InvalidInput(f"{function} takes a Game, not a {type(game).__name__}: call Game(A, B)")


def payoff_arrays(game: AnyGame) -> Sequence[Numbers]:
    """Every payoff, exactly as it was given."""
    return game._all_numbers()  # noqa: SLF001


def checked_players(players: Any, limits: Limits) -> list[str]:
    if not (is_list(players) and len(players) and all(isinstance(name, str) for name in players)):
        raise InvalidInput("players must be a list of names", code="bad_labels", pointer="/players")
    limits.check_players(len(players))
    if max(map(len, players)) > LONGEST_LABEL:
        message = f"a player's name has more than {LONGEST_LABEL} characters, the limit"
        raise InvalidInput(message, code="bad_labels", pointer="/players")
    return [str(name) or f"Player {number}" for number, name in enumerate(players, 1)]


def use_formats(readers_and_writers: Any) -> None:
    """Called once, by the package. The formats import the games, so games cannot import them."""
    global _formats
    _formats = readers_and_writers


def formats() -> Any:
    return _formats


def read(path: File, b_path: File | None = None, **options: Any) -> Any:
    """Read a `Game`, an `NPlayerGame` or a `Tree`: whichever the file holds.

    The format is told from the content. A file that could mean several games raises an
    `InvalidInput` whose `choices` have the options that settle it.

    Args:
        path: A path, an open file or a pandas DataFrame.
        b_path: A second file with B, if the first has only A.
        options: `symmetric=True` if B is the transpose of the one matrix, `minimize=True` if the
            numbers are costs, and `missing` for the value of a blank cell. The others, such as
            `layout` and `encoding`, settle ambiguities; `anynash show --help` lists them.
    """
    return _formats.read_sources([file for file in (path, b_path) if file is not None], options)


def parse(text: str | bytes, **options: Any) -> Any:
    """Read a game from `text`, the contents of a file. The options are those of `read`."""
    if not isinstance(text, str | bytes):
        raise InvalidInput(f"parse takes text, not a {type(text).__name__}")
    # Not a StringIO, which would take four bytes for each character.
    file: Any = SimpleNamespace(read=lambda: text)
    return read(file, **options)
