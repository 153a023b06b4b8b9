"""A game as JSON or as .nfg, with every payoff exact."""

from collections.abc import Iterator
from typing import Any

import msgspec
import numpy as np

from solvers.formats.gambit_text import nfg_header
from solvers.games.game import Game, matrices_of, utilities_of
from solvers.games.literals import EXACT_INTEGERS
from solvers.games.number_array import Numbers
from solvers.interrupt import pulse

_OPTIONAL = ("row_labels", "column_labels", "minimize")


def rows_of(numbers: Numbers) -> Iterator[list[Any]]:
    """A row of whole numbers has integers, and a number that no float holds is text."""
    stride = 1 + 2**14 // numbers.shape[1]
    for start in range(0, numbers.shape[0], stride):
        pulse()
        floats = numbers.floats[start : start + stride]
        is_whole = ((np.abs(floats) < EXACT_INTEGERS) & (floats == np.rint(floats))).all(axis=1)
        integers, others = (
            iter(floats[is_whole].astype(np.int64).tolist()),
            iter(floats[~is_whole].tolist()),
        )
        rows = [next(integers if whole else others) for whole in is_whole.tolist()]
        if numbers.slots is not None:
            for i, j in np.argwhere(numbers.slots[start : start + stride] >= 0).tolist():
                rows[i][j] = numbers.literals[numbers.slots[start + i, j]]
        yield from rows


def _matrices(game: Game) -> dict[str, Any]:
    rows = dict(zip("AB", map(rows_of, matrices_of(game)), strict=True))
    if game.counts is not None:
        rows["counts"] = (row.tolist() for row in game.counts)
    return {name: [msgspec.Raw(msgspec.json.encode(row)) for row in rows[name]] for name in rows}


def to_json(game: Game) -> bytes:
    others = {name: getattr(game, name) for name in _OPTIONAL if getattr(game, name)}
    return msgspec.json.encode(_matrices(game) | others) + b"\n"


def to_description(game: Game) -> bytes:
    """The game, and all that is known of how it was read."""
    names = ("shape", *_OPTIONAL, "assumed_zero_sum", "notes")
    return msgspec.json.encode(_matrices(game) | {name: getattr(game, name) for name in names})


def to_nfg(game: Game) -> bytes:
    """Gambit's players maximise, so costs are written negated."""
    lines = [nfg_header(("Row", "Column"), (game.row_labels, game.column_labels), game.shape)]
    columns = (rows_of(numbers.rearranged(np.transpose)) for numbers in utilities_of(game))
    for a, b in zip(*columns, strict=True):
        pairs = msgspec.json.encode([payoff for pair in zip(a, b, strict=True) for payoff in pair])
        lines.append(pairs.translate(bytes.maketrans(b",", b" "), b'[]"+'))
    return b"\n".join(lines) + b"\n"
