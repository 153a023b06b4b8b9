"""A game as JSON or as .nfg, with every payoff exact."""

from collections.abc import Iterator
from typing import Any

import msgspec
import numpy as np

from solvers.games.game import Game, matrices_of, utilities_of
from solvers.games.literals import EXACT_INTEGERS
from solvers.games.number_array import Numbers
from solvers.interrupt import pulse

_OPTIONAL = ("row_labels", "column_labels", "minimize")


def _rows(numbers: Numbers) -> Iterator[list[Any]]:
    for i, floats in enumerate(numbers.floats):
        pulse()
        whole = np.all(np.abs(floats) < EXACT_INTEGERS) and np.array_equal(floats, np.rint(floats))
        row = (floats.astype(np.int64) if whole else floats).tolist()
        if numbers.slots is not None:
            for j in np.flatnonzero(numbers.slots[i] >= 0):
                row[j] = numbers.literals[numbers.slots[i, j]]
        yield row


def _matrices(game: Game) -> dict[str, Any]:
    rows = dict(zip("AB", map(_rows, matrices_of(game)), strict=True))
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
    strategies = "{} {}".format(*game.shape)
    if game.row_labels or game.column_labels:
        sides = zip((game.row_labels, game.column_labels), game.shape, strict=True)
        strategies = " ".join(_names(labels, count) for labels, count in sides)
    lines = [f'NFG 1 R "" {{ "Row" "Column" }} {{ {strategies} }}\n'.encode()]
    columns = (_rows(numbers.rearranged(np.transpose)) for numbers in utilities_of(game))
    for a, b in zip(*columns, strict=True):
        pairs = msgspec.json.encode([payoff for pair in zip(a, b, strict=True) for payoff in pair])
        lines.append(pairs.translate(bytes.maketrans(b",", b" "), b'[]"+'))
    return b"\n".join(lines) + b"\n"


def _names(labels: list[str] | None, count: int) -> str:
    names: dict[str, None] = {}
    for number, label in enumerate(labels or [""] * count, 1):
        name = _for_gambit(label) or str(number)
        while name in names:
            name += f" ({number})"
        names[name] = None
    escaped = (name.replace('"', '\\"') for name in names)
    return "{ " + " ".join(f'"{name}"' for name in escaped) + " }"


def _for_gambit(label: str) -> str:
    """Gambit takes only printable ASCII with single inner spaces. A backslash could eat a quote."""
    words = " ".join(label.split())
    return "".join(c if " " <= c <= "~" and c != "\\" else f"<U+{ord(c):04X}>" for c in words)
