"""A two-player game in strategic form."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from anynash_view.markup import MOST_SHOWN, panel
from solvers.bimatrix.arrays import read_bimatrix
from solvers.bimatrix.counts import checked_counts
from solvers.bimatrix.markup import matrix_table, rate_table
from solvers.core.any_game import AnyGame, File, formats, parse, read
from solvers.core.errors import InvalidInput, quoted
from solvers.core.frames import is_frame
from solvers.core.labelled import Labelled, checked_labels
from solvers.core.limits import DEFAULT_LIMITS, Limits
from solvers.core.names import Labels
from solvers.core.number_array import Numbers
from solvers.core.payoffs import Payoffs
from solvers.kernels.arrays import Floats, Ints

SMALL_CELLS = 64 * 64


class Players(NamedTuple):
    row: Payoffs
    column: Payoffs


class Game(AnyGame):
    """Two m×n matrices: `A` pays the row player and `B` the column player.

    Each is a list of rows, an array or a DataFrame, whose labels are kept. `A` alone may hold pairs
    of payoffs; otherwise the game is then zero-sum, or with `symmetric` B is its transpose. With
    `minimize` the numbers are costs. `missing` is the value of a blank or NaN entry. `counts` is
    the number of matches behind each cell. A DataFrame that is a log of matches is read as one.

    Integers, fractions, decimals and strings such as "1/3" are exact; a float means the shortest
    decimal that prints as it.

    >>> Game([[1, -1], [-1, "1/3"]]).shape
    (2, 2)
    """

    form = "bimatrix"
    minimize = False  # the default for a game that the first release pickled
    counts: Ints | None = None

    def __init__(
        self,
        A: Any,
        B: Any = None,
        *,
        row_labels: Sequence[str] | None = None,
        column_labels: Sequence[str] | None = None,
        symmetric: bool = False,
        minimize: bool = False,
        missing: Any = None,
        counts: Any = None,
        _limits: Limits = DEFAULT_LIMITS,
    ) -> None:
        if type(symmetric) is not bool or type(minimize) is not bool:
            _check_flags(symmetric=symmetric, minimize=minimize)
        log = formats().game_from_log(A, missing, _limits) if B is None and is_frame(A) else None
        if log:
            A, B = _labelled(log)
            counts = log.counts if counts is None else counts
        a, b, rows, columns, notes = read_bimatrix(A, B, symmetric, missing, _limits)
        self.shape: tuple[int, int] = a.floats.shape
        if counts is not None:
            self.counts = checked_counts(counts, A, self.shape, (rows, columns), _limits)
        self.row_labels = _labels("row", row_labels, rows, self.shape[0])
        self.column_labels = _labels("column", column_labels, columns, self.shape[1])
        self.assumed_zero_sum, self.minimize = b is None, bool(minimize)
        self.notes: list[str] = log.notes + notes if log else notes  # how it was read
        self._hold(a, a.negated() if b is None else b)

    def _hold(self, a: Numbers, b: Numbers) -> None:
        a.floats.setflags(write=False)
        b.floats.setflags(write=False)
        self._numbers = a, b
        self._utilities = (a.negated(), b.negated()) if self.minimize else self._numbers
        self._players: Players | None = None
        if a.floats.size > SMALL_CELLS:  # a small game is often solved without them
            players(self)

    @property
    def size(self) -> int:
        """The number of cells."""
        return self.shape[0] * self.shape[1]

    @property
    def A(self) -> Floats:
        """The row player's payoffs or costs, rounded to floats."""
        return self._numbers[0].floats

    @property
    def B(self) -> Floats:
        """The column player's payoffs or costs, rounded to floats."""
        return self._numbers[1].floats

    @staticmethod
    def read(path: File, b_path: File | None = None, **options: Any) -> "Game":
        """Read a game from a path, an open file or a DataFrame, or A and B from two files. The
        format is told from the content, and `notes` says how it was read.

        It takes `symmetric`, `minimize` and `missing`. The other options settle an ambiguous file,
        whose error lists them in its `choices`.
        """
        return _as_bimatrix(read(path, b_path, **options))

    @staticmethod
    def parse(text: str | bytes, **options: Any) -> "Game":
        """Read a game from the contents of a file. The options are those of `read`.

        >>> Game.parse("A = [3 0; 5 1]", symmetric=True).B.tolist()
        [[3.0, 5.0], [0.0, 1.0]]
        """
        return _as_bimatrix(parse(text, **options))

    def _all_numbers(self) -> Sequence[Numbers]:
        return self._numbers

    def to_nfg(self) -> str:
        """The game in Gambit's format. Every payoff stays exact."""
        return self._written("nfg")

    def __repr__(self) -> str:
        return f"<Game {self._kind()}>"

    def _repr_html_(self) -> str:
        labels, sign = (self.row_labels, self.column_labels), -1 if self.minimize else 1
        counts, extent = self.counts, f"At most {MOST_SHOWN} rows and columns are shown."
        is_whole = max(self.shape) <= MOST_SHOWN
        if counts is not None and self.assumed_zero_sum and np.abs(self.A - 0.5).max() <= 0.5:
            matrix = rate_table(self.A, counts, labels)
            about = "The rows' win rates, with the number of matches. "
            extent = about if is_whole else about + extent
        else:
            matrix = matrix_table(self._numbers, labels, sign)
            extent = "Best replies are bold." if is_whole else extent
        return panel(f"Game, {self._kind()}", [matrix], [extent, *self.notes])

    def _kind(self) -> str:
        zero_sum = ", zero-sum" if self.assumed_zero_sum else ""
        costs = ", of costs" if self.minimize else ""
        return "{}×{}".format(*self.shape) + zero_sum + costs

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in ("_players", "_utilities")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The first release pickled each player's scaled payoffs too.
        vars(self).update({k: v for k, v in state.items() if k not in ("_row", "_column")})
        self._hold(*self._numbers)


def _as_bimatrix(game: AnyGame) -> Game:
    if not isinstance(game, Game):
        raise InvalidInput(
            f"this is a {repr(game)[1:-1]}, and a Game is a matrix for each of only two players; "
            "anynash.read and anynash.parse take any form of game"
        )
    return game


def players(game: Game) -> Players:
    """Each player's payoffs, as searches and proofs read them. Not for the package's users."""
    if game._players is None:  # noqa: SLF001
        (a, b), sign = utilities_of(game), -1 if game.minimize else 1
        game._players = Players(Payoffs(a.rearranged(np.transpose), sign), Payoffs(b, sign))  # noqa: SLF001
    return game._players  # noqa: SLF001


def matrices_of(game: Game) -> tuple[Numbers, Numbers]:
    """A and B, exactly as they were given."""
    return game._numbers  # noqa: SLF001


def utilities_of(game: Game) -> tuple[Numbers, Numbers]:
    """A and B, negated if they are costs."""
    return game._utilities  # noqa: SLF001


def _labels(side: str, given: Sequence[str] | None, found: Labels, count: int) -> Labels:
    labels = found if given is None else given
    return None if labels is None else checked_labels(side, labels, count)


def _labelled(game: Game) -> tuple[Labelled, Labelled | None]:
    a, b = (Labelled(one, game.row_labels, game.column_labels) for one in matrices_of(game))
    return a, None if game.assumed_zero_sum else b


def _check_flags(**flags: object) -> None:
    for name, flag in flags.items():
        if not isinstance(flag, bool | np.bool_):
            raise InvalidInput(f"{name} is {quoted(flag)}; it should be true or false")
