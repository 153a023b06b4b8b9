"""The JSON that pandas writes for a DataFrame, in each of its orientations."""

import re
from typing import Any

from msgspec import Raw

from solvers.core.errors import InvalidInput, quoted
from solvers.core.frames import frame_labels
from solvers.core.labelled import Labelled, named
from solvers.core.limits import Limits
from solvers.forks import no_forks
from solvers.formats.contents import Contents
from solvers.formats.decoding.json_text import matrix_of, value_of
from solvers.formats.options import ReadOptions
from solvers.formats.tables.grid import Grid, grid_of_values

SPLIT_FIELDS = {"columns", "index", "data"}
_FLAT = re.compile(rb'\{\s*"(?!(columns|index|data)")|\[\s*[-\dn]')
_COLUMN = re.compile(rb"\[\s*[^][{\s]")


def is_frame(fields: dict[str, Raw]) -> bool:
    if "A" not in fields and all(_COLUMN.match(memoryview(raw)) for raw in fields.values()):
        return len(fields) > 1 and fields.keys().isdisjoint(("row_labels", "column_labels"))
    if "data" in fields and fields.keys() <= SPLIT_FIELDS | {"schema"}:
        return True
    are_flat = [_FLAT.match(memoryview(raw)) for raw in fields.values()]
    is_game = fields.keys() <= {"A", "B"} and not all(m and m[0][:1] == b"{" for m in are_flat)
    return bool(fields) and all(are_flat) and not is_game


def split_frame(parts: dict[str, Raw], name: str, limits: Limits) -> Labelled:
    """One player's matrix, with labels that can line it up with the other's."""
    labels = []
    for axis in ("index", "columns"):
        names = value_of(parts[axis], f"{name}.{axis}") if axis in parts else []
        if not isinstance(names, list):
            raise InvalidInput(f"{name}.{axis} must be a list of labels")
        labels.append(frame_labels(names) or None)
    return Labelled(matrix_of(parts["data"], name, limits), *labels)


def read_pandas(document: Any, limits: Limits, options: ReadOptions) -> Contents:
    with no_forks():
        from solvers.formats.logs.log_or_table import read_cells  # slow to import

    try:
        grids = _grids(document, limits)
    except (TypeError, AttributeError, LookupError):
        raise InvalidInput("the JSON looks like a table from pandas, but is not one") from None
    contents = read_cells(grids, limits, options)
    return contents._replace(obeyed=contents.obeyed | set(grids[0].options))


def _grids(document: Any, limits: Limits) -> list[Grid]:
    if isinstance(document, dict) and "schema" in document:
        document = document["data"]
    if isinstance(document, list):
        columns = list(document[0])
        rows = [_in_order(record, columns, f"record {i}") for i, record in enumerate(document, 1)]
        if columns[0] == "index":
            return [_grid([row[0] for row in rows], columns[1:], [row[1:] for row in rows])]
        return [_grid([], columns, rows)]
    if "data" in document and document.keys() <= SPLIT_FIELDS:
        return [_grid(document.get("index", []), document.get("columns", []), document["data"])]
    outer = list(document)  # a table may leave out its diagonal
    keyed = [line for line in document.values() if isinstance(line, dict)]
    inner = list(dict.fromkeys(key for line in keyed for key in line))
    limits.check_shape(len(outer), len(inner))
    inner = outer if set(inner) == set(outer) else inner
    lines = [[line.get(key) for key in inner] if inner else line for line in document.values()]
    if len(set(map(len, lines))) > 1:
        raise InvalidInput("the lists in the JSON table differ in length")
    across = [list(cells) for cells in zip(*lines, strict=True)]
    return [
        _grid(inner, outer, across, "whose outer keys name the columns", orient="columns"),
        _grid(outer, inner, lines, "whose outer keys name the rows", orient="index"),
    ]


def _in_order(record: dict[str, Any], keys: list[str], place: str) -> list[Any]:
    if extra := record.keys() - set(keys):
        raise InvalidInput(f"{place} has {quoted(min(extra))}, which the first record lacks")
    return [record.get(key) for key in keys]


def _grid(index: list[Any], columns: list[Any], data: Any, whose: str = "", **options: str) -> Grid:
    rows, names = (
        None if axis == [*map(str, range(len(axis)))] else named(frame_labels(axis))
        for axis in (index, columns)
    )
    if rows and len(rows) != len(data):
        raise InvalidInput(f"the JSON table has {len(rows)} row labels for {len(data)} rows")
    grid = grid_of_values(data, rows, names, f"a JSON table {whose}".strip())
    return grid._replace(options=options)
