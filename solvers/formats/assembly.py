"""From the one or two matrices that a reader found to a game."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

from solvers.games.errors import InvalidInput, quoted
from solvers.games.game import Game
from solvers.games.limits import Limits

_SECOND_PLAYER = re.compile(
    r"(payoffs?( of| for)? )?(matrix )?(b|player ?(2|b)|col(umn)?( player)?)"
)


class Matrix(NamedTuple):
    payoffs: Any  # anything that Game takes
    name: str = ""  # of its block, sheet or file
    row_labels: list[str] | None = None
    column_labels: list[str] | None = None


def assemble(matrices: Sequence[Matrix], limits: Limits) -> Game:
    """A comes first, unless the names say otherwise."""
    a, *rest = sorted(matrices, key=lambda matrix: _names_second_player(matrix.name))
    labels = {"row_labels": a.row_labels, "column_labels": a.column_labels}
    for b in rest:
        for side, second in zip(labels, b[2:], strict=True):
            labels[side] = _agreed(side.removesuffix("_labels"), labels[side], second)
    return Game(a.payoffs, *(b.payoffs for b in rest), **labels, _limits=limits)


def _names_second_player(name: str) -> bool:
    return bool(_SECOND_PLAYER.fullmatch(name.strip(" :").lower()))


def _agreed(side: str, first: list[str] | None, second: list[str] | None) -> list[str] | None:
    for number, (one, other) in enumerate(zip(first or (), second or (), strict=False), 1):
        if _folded(one) != _folded(other):
            raise InvalidInput(
                f"{side} {number} is {quoted(one)} in A but {quoted(other)} in B; "
                "both must list the same actions in the same order"
            )
    return first or second


def _folded(label: str) -> str:
    return unicodedata.normalize("NFKC", label).casefold()
