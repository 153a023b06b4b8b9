"""Games in JSON: {"A": rows, "B": rows, "row_labels": …, "column_labels": …}."""

from msgspec import Raw

from solvers.errors import InvalidInput, quoted
from solvers.formats.json_document import fields_of, matrix_of, parse_document, value_of
from solvers.game import Game
from solvers.limits import Limits

_MATRICES = ("A", "B")
_LABELS = ("row_labels", "column_labels")


def read_json(text: str, limits: Limits) -> Game:
    return game_from_json(parse_document(text, limits), limits)


def game_from_json(document: Raw, limits: Limits) -> Game:
    fields = fields_of(document, "the game")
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
    labels = {name: value_of(fields[name], name) for name in _LABELS if name in fields}
    return Game(*matrices, **labels, _limits=limits)
