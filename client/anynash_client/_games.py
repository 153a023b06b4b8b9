"""A caller's payoffs as a game in JSON. Arrays and DataFrames are known by their shape."""

import json
from collections.abc import Mapping
from typing import Any

from anynash_client._numbers import to_json_value

GAME_FIELDS = ("row_labels", "column_labels", "symmetric", "minimize", "missing")


def game_document(a: Any, b: Any, fields: Mapping[str, Any]) -> dict[str, Any]:
    own = {name: fields[name] for name in GAME_FIELDS if fields.get(name) is not None}
    if hasattr(a, "to_nfg") and b is None:  # an anynash.Game
        whole = json.loads(a.to_json())
        return {k: v for k, v in whole.items() if k != "B" or not a.assumed_zero_sum} | own
    return {name: _matrix(given) for name, given in (("A", a), ("B", b)) if given is not None} | own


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
