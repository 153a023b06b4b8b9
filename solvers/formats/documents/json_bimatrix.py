"""A matrix game as JSON, with every payoff exact."""

from typing import Any

import msgspec

from solvers.bimatrix.game import Game, matrices_of
from solvers.formats.documents.exact_rows import exact_rows

_OPTIONAL = ("row_labels", "column_labels", "minimize")


def _matrices(game: Game) -> dict[str, Any]:
    rows = dict(zip("AB", map(exact_rows, matrices_of(game)), strict=True))
    if game.counts is not None:
        rows["counts"] = (row.tolist() for row in game.counts)
    return {name: [msgspec.Raw(msgspec.json.encode(row)) for row in rows[name]] for name in rows}


def to_json(game: Game) -> bytes:
    others = {name: getattr(game, name) for name in _OPTIONAL if getattr(game, name)}
    return msgspec.json.encode(_matrices(game) | others) + b"\n"


def bimatrix_as_read(game: Game) -> bytes:
    """The game, and all that is known of how it was read."""
    names = ("shape", *_OPTIONAL, "assumed_zero_sum", "notes")
    return msgspec.json.encode(_matrices(game) | {name: getattr(game, name) for name in names})
