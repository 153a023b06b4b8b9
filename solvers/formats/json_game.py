"""Games in JSON: {"A": rows, "B": rows, "row_labels": …, "column_labels": …}.

The rows may also stand alone, and without B their cells may be pairs [a, b].
"""

import re
from collections.abc import Iterable
from typing import Any

from msgspec import Raw

from solvers.formats.json_document import fields_of, matrix_of, opens_with, parse_document, value_of
from solvers.games.errors import InvalidInput, quoted
from solvers.games.game import Game
from solvers.games.interrupt import pulse
from solvers.games.limits import Limits

_MATRICES = ("A", "B")
_PAIRS = re.compile(rb"\[\s*\[\s*\[")
_LABELS = ("row_labels", "column_labels")


def read_json(text: str, limits: Limits) -> Game:
    document = parse_document(text, limits)
    if opens_with(document, b"{") and (fields := fields_of(document, "the file")).keys() == {
        "game"
    }:
        document = fields["game"]
    return game_from_json(document, limits)


def game_from_json(document: Raw, limits: Limits) -> Game:
    fields = {"A": document} if opens_with(document, b"[") else fields_of(document, "the game")
    for name in fields:
        if name == "C":
            raise InvalidInput("the game has a third matrix, C; only two players are supported")
        if name not in _MATRICES + _LABELS:
            raise InvalidInput(
                f"unknown field {quoted(name)} in the game; "
                f"the known ones are {', '.join(_MATRICES + _LABELS)}"
            )
    if "A" not in fields:
        raise InvalidInput("the game has no A, the row player's payoffs")
    matrices = [matrix_of(fields[name], name, limits) for name in _MATRICES if name in fields]
    if len(matrices) == 1 and _PAIRS.match(memoryview(fields["A"])):
        matrices = _split_pairs(matrices[0], limits)
    labels = {name: value_of(fields[name], name) for name in _LABELS if name in fields}
    return Game(*matrices, **labels, _limits=limits)


def _split_pairs(rows: Iterable[Any], limits: Limits) -> list[list[Any]]:
    a, b = [], []
    for number, row in enumerate(rows, 1):
        pulse()
        if not isinstance(row, list):
            raise InvalidInput(f"row {number} is not a list of cells")
        for column, cell in enumerate(row, 1):
            if not isinstance(cell, list) or len(cell) != 2:
                raise InvalidInput(
                    f"row {number} column {column} is {quoted(cell)}, not a pair [a, b]; "
                    'two matrices go in {"A": …, "B": …}, and only two players are supported'
                )
        limits.check_shape(number, len(row))
        a.append([cell[0] for cell in row])
        b.append([cell[1] for cell in row])
    return [a, b]
