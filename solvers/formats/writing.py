"""A game as JSON or as .nfg, with every payoff exact."""

from collections.abc import Iterator
from typing import Any

import msgspec
import numpy as np

from solvers.game import Game
from solvers.interrupt import pulse
from solvers.literals import EXACT_INTEGERS
from solvers.number_array import Numbers


def _rows(numbers: Numbers) -> Iterator[list[Any]]:
    for i, floats in enumerate(numbers.floats):
        pulse()
        whole = np.all(np.abs(floats) < EXACT_INTEGERS) and np.array_equal(floats, np.rint(floats))
        row = (floats.astype(np.int64) if whole else floats).tolist()
        if numbers.slots is not None:
            for j in np.flatnonzero(numbers.slots[i] >= 0):
                row[j] = numbers.literals[numbers.slots[i, j]]
        yield row


def to_json(game: Game) -> bytes:
    fields: dict[str, Any] = {
        name: [msgspec.Raw(msgspec.json.encode(row)) for row in _rows(numbers)]
        for name, numbers in zip("AB", game._numbers, strict=True)
    }
    labels = {"row_labels": game.row_labels, "column_labels": game.column_labels}
    return msgspec.json.encode(fields | {name: v for name, v in labels.items() if v}) + b"\n"


def to_nfg(game: Game) -> bytes:
    strategies = "{} {}".format(*game.shape)
    if game.row_labels or game.column_labels:
        sides = zip((game.row_labels, game.column_labels), game.shape, strict=True)
        strategies = " ".join(_names(labels, count) for labels, count in sides)
    lines = [f'NFG 1 R "" {{ "Row" "Column" }} {{ {strategies} }}\n'.encode()]
    columns = (_rows(numbers.rearranged(np.transpose)) for numbers in game._numbers)
    for a, b in zip(*columns, strict=True):
        pairs = msgspec.json.encode([payoff for pair in zip(a, b, strict=True) for payoff in pair])
        lines.append(pairs.translate(bytes.maketrans(b",", b" "), b'[]"+'))
    return b"\n".join(lines) + b"\n"


def _names(labels: list[str] | None, count: int) -> str:
    names = labels or [str(number) for number in range(1, count + 1)]
    escaped = (name.replace("\\", "\\\\").replace('"', '\\"') for name in names)
    return "{ " + " ".join(f'"{name}"' for name in escaped) + " }"
