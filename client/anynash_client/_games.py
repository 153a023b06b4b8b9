"""A caller's payoffs as a game in JSON. Arrays and DataFrames are known by their shape."""

import io
import json
import sys
from collections.abc import Mapping
from typing import Any

from anynash_client._numbers import to_json_value

GAME_FIELDS = ("row_labels", "column_labels", "symmetric", "minimize", "missing", "counts")


def game_document(a: Any, b: Any, fields: Mapping[str, Any]) -> dict[str, Any]:
    own = {name: fields[name] for name in GAME_FIELDS if fields.get(name) is not None}
    if b is None and getattr(type(a), "form", "bimatrix") != "bimatrix":  # of the library
        return json.loads(a.to_json()) | own
    if b is None and isinstance(a, Mapping) and _is_whole_game(a):
        return {**a, **own}
    if hasattr(a, "to_nfg") and b is None:  # an anynash.Game
        whole = json.loads(a.to_json())
        return {k: v for k, v in whole.items() if k != "B" or not a.assumed_zero_sum} | own
    matrices = {"A": a, "B": b, "counts": own.pop("counts", None)}
    return {name: _matrix(given) for name, given in matrices.items() if given is not None} | own


def _is_whole_game(given: Mapping[str, Any]) -> bool:
    return "tree" in given or "payoffs" in given


def _matrix(matrix: Any) -> Any:
    if not (hasattr(matrix, "iloc") and hasattr(matrix, "columns")):
        return matrix
    # By columns, since one array would round large integers beside floats.
    columns = [to_json_value(matrix.iloc[:, j].to_numpy()) for j in range(matrix.shape[1])]
    labels = {name: [*map(_label, getattr(matrix, name))] for name in ("index", "columns")}
    return labels | {"data": [*zip(*columns, strict=True)]}


def _label(name: Any) -> int | str:
    if isinstance(name, tuple):
        return " ".join(map(str, name))
    return name if type(name) is int else str(name)


def arguments_of(game: Any) -> dict[str, Any]:
    """`solve`'s arguments, from a mapping of them, an (A, B) pair, a matrix or an anynash.Game."""
    if isinstance(game, Mapping):
        return {"A": game} if _is_whole_game(game) else dict(game)
    is_two = hasattr(game, "__len__") and len(game) == 2 and not hasattr(game, "iloc")
    if is_two and _depth(game[0]) == 2 and (_depth(game[1]) == 2 or game[1] is None):
        holds_pairs = (
            isinstance(game, list) and isinstance(game[0], list) and isinstance(game[0][0], tuple)
        )
        if not holds_pairs:
            return {"A": game[0], "B": game[1]}
    return {"A": game}


def _depth(item: Any) -> int:
    if hasattr(item, "ndim"):
        return int(item.ndim)
    return 1 + _depth(item[0]) if isinstance(item, list | tuple) and item else 0


def stacked_file(a: Any, b: Any) -> bytes | None:
    """An .npz, if these are NumPy's stacks of numbers. It is a third the size of the JSON."""
    numpy = sys.modules.get("numpy")
    stacks = {name: given for name, given in (("A", a), ("B", b)) if given is not None}
    if not numpy or not all(
        type(stack) is numpy.ndarray and stack.ndim == 3 and stack.dtype.kind in "fiub"
        for stack in stacks.values()
    ):
        return None
    numpy.savez(file := io.BytesIO(), **stacks)
    return file.getvalue()
