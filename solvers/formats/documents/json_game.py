"""Games in JSON: {"A": rows, "B": rows, "row_labels": …, "column_labels": …}.

The rows may also stand alone, and without B their cells may be pairs [a, b].
"""

import re
from types import ModuleType
from typing import Any

from msgspec import Raw

from solvers.bimatrix.arrays import PAIRS_OR_MATRICES, holds_pairs, split_pairs
from solvers.core.errors import InvalidInput
from solvers.core.labelled import Labelled
from solvers.core.limits import Limits
from solvers.forks import no_forks
from solvers.formats.contents import Contents, Matrix
from solvers.formats.decoding.json_text import (
    check_fields,
    fields_of,
    matrix_of,
    opens_with,
    parse_document,
    value_of,
)
from solvers.formats.documents.arrays import layout_of
from solvers.formats.documents.json_n_player import read_json_n_player
from solvers.formats.documents.json_pandas import SPLIT_FIELDS, is_frame, read_pandas, split_frame
from solvers.formats.documents.json_tree import read_json_tree
from solvers.formats.options import ReadOptions

_MATRICES = ("A", "B")
_LABELS = ("row_labels", "column_labels")
_STATED = ("symmetric", "minimize", "missing")
_KNOWN = (*_MATRICES, *_LABELS, *_STATED, "counts")
# What /v1/games/read and `anynash show --json` say about a game, so that their output reads again.
_DESCRIBING = {"form", "shape", "notes", "assumed_zero_sum", "nodes", "information_sets"}
_ANALYSIS = {"symmetric", "constant_sum", "dominated", "complete", "security"}
_RECORDS = re.compile(rb"\[\s*\{")
_NAMES = re.compile(rb'\[\s*\[[^][]{0,200}"[^\W\d_]')  # in the first row
_NESTED = re.compile(rb"(\[\s*)?\{")
_ROWS = re.compile(rb"\[\s*+\[\s*+[^[]")
_ARRAYS = re.compile(rb"\[\s*+[][]")
_OPENING = re.compile(r"\s*+\{")


def is_json_lines(text: str) -> bool:
    end = text.find("\n", opening.end()) if (opening := _OPENING.match(text)) else -1
    is_closed = end > 0 and text[max(end - 80, 0) : end].rstrip().endswith("}")
    return is_closed and bool(_OPENING.match(text, end))


def read_json(text: str, limits: Limits, options: ReadOptions) -> Contents:
    if is_json_lines(text):
        return _logs().read_lines(text, limits, options)
    document = parse_document(text, limits)
    fields = fields_of(document, "the file") if opens_with(document, b"{") else {}
    if fields.keys() == {"game"}:
        document = fields["game"]
    return json_contents(document, limits, options)


def json_contents(document: Raw, limits: Limits, options: ReadOptions) -> Contents:
    is_bare = opens_with(document, b"[")
    fields = {"A": document} if is_bare else fields_of(document, "the game")
    if "shape" in fields and "notes" in fields:
        ignored = _DESCRIBING | (_ANALYSIS if "security" in fields else set())
        fields = {name: raw for name, raw in fields.items() if name not in ignored}
    if "tree" in fields and ("players" in fields or b'"children"' in bytes(fields["tree"])):
        return read_json_tree(fields, limits)
    if "payoffs" in fields and _ARRAYS.match(memoryview(fields["payoffs"])):
        return read_json_n_player(fields, limits, options)
    is_table = _RECORDS.match(memoryview(document)) or (not is_bare and is_frame(fields))
    is_nested = "A" not in fields and any(_NESTED.match(memoryview(one)) for one in fields.values())
    if is_table or is_nested or _NAMES.match(memoryview(document)):
        value = value_of(document, "the table")
        if log := _logs().read_document(value, limits, options):
            return log
        if is_table:
            return read_pandas(value, limits, options)
    sent = _split_parts(fields["A"], "A") if fields.keys() == {"A"} else None  # a client's frame
    if sent and (log := _logs().read_split(sent, limits, options)):
        return log
    _check_names(fields)
    given = [_matrix(fields[name], name, limits) for name in _MATRICES if name in fields]
    if given[-1] is None:  # B is null
        given = given[:1]
    notes, obeyed = list[str](), frozenset[str]()
    if len(given) == 1 and holds_pairs(given[0]):
        (given, notes), obeyed = _both_from_one(given[0], limits, options), frozenset({"layout"})
    rows, columns = (value_of(fields[name], name) if name in fields else None for name in _LABELS)
    counts = _matrix(fields["counts"], "counts", limits) if "counts" in fields else None
    stated = {name: value_of(fields[name], name) for name in _STATED if name in fields}
    return Contents(
        [Matrix(given[0], rows, columns, counts=counts), *map(Matrix, given[1:])],
        "JSON",
        notes,
        obeyed,
        {name: value for name, value in stated.items() if value is not None},
        is_explicit=not is_bare,
    )


def as_written(pointer: str, document: Raw) -> str:
    """From a pointer into {"A": rows, "B": rows} to one into a game that is laid out otherwise."""
    name, slash, cell = pointer[1:].partition("/")
    fields = fields_of(document, "the game") if opens_with(document, b"{") else {"A": document}
    if name not in (*_MATRICES, "counts") or (name == "A" and name not in fields):
        return pointer
    holder = name if name in fields else "A"  # without B, A may hold both players' payoffs
    root = f"/{holder}" if opens_with(document, b"{") else ""
    matrix = fields.get(holder, document)
    if parts := _split_parts(matrix, holder):
        root, matrix = f"{root}/data", parts["data"]
    is_plain = holder == name and _ROWS.match(memoryview(matrix))
    return root + slash + cell if is_plain else root


def _logs() -> ModuleType:
    with no_forks():
        from solvers.formats.documents import json_logs  # slow to import

    return json_logs


def _split_parts(raw: Raw, name: str) -> dict[str, Raw] | None:
    """None unless it is a DataFrame in pandas' split form."""
    parts = fields_of(raw, name) if opens_with(raw, b"{") else {}
    return parts if "data" in parts.keys() <= SPLIT_FIELDS else None


def _check_names(fields: dict[str, Raw]) -> None:
    if "C" in fields:
        raise InvalidInput(
            "the game has a third matrix, C; A and B are for only two players, so list every "
            "player's array as payoffs"
        )
    check_fields(fields, _KNOWN, ())
    if "A" not in fields:
        raise InvalidInput(
            "the game has no A, the row player's payoffs", code="missing_field", pointer="/A"
        )


def _matrix(raw: Raw, name: str, limits: Limits) -> Any:
    if parts := _split_parts(raw, name):
        return split_frame(parts, name, limits)
    return matrix_of(raw, name, limits)


def _both_from_one(array: Any, limits: Limits, options: ReadOptions) -> tuple[list[Any], list[str]]:
    if isinstance(array, Labelled):
        return list(split_pairs(array, limits)), []
    first = array[0]
    shape = len(array), len(first), len(next(cell for cell in first if isinstance(cell, list)))
    if layout_of(shape, options.layout, prefers_pairs=True) == "blocks":
        return list(array), [] if options.layout else ["The array was read as A and then B."]
    is_ambiguous = len(array) == 2 and not options.layout
    return list(split_pairs(array, limits)), [PAIRS_OR_MATRICES] if is_ambiguous else []
