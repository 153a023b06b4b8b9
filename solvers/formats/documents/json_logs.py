"""Logs in JSON, and tables that lie under a key."""

from typing import Any

from msgspec import Raw

from solvers.core.errors import InvalidInput
from solvers.core.limits import Limits
from solvers.formats.contents import Contents
from solvers.formats.decoding.json_text import opens_with, value_of
from solvers.formats.documents.json_pandas import read_pandas
from solvers.formats.logs.documents import JsonLines, records_in
from solvers.formats.logs.reader import names_entrants, read_log
from solvers.formats.logs.records import MOST_COLUMNS, in_memory
from solvers.formats.options import ReadOptions


def read_lines(text: str, limits: Limits, options: ReadOptions) -> Contents:
    limits.check_entries(text.count(","))
    lines = JsonLines(text, limits)
    if log := read_log(lines.records(), limits, options):
        return log
    return read_pandas([record for chunk in lines.chunks() for record in chunk], limits, options)


def read_document(document: Any, limits: Limits, options: ReadOptions) -> Contents | None:
    if isinstance(document, dict) and "data" in document and {"columns", "schema"} & {*document}:
        return None  # pandas wrote it, and it is read as cells
    parts = [*records_in(document)]
    if len(parts) > 1 or (parts and parts[0][1] and not options.entrants):
        parts = [part for part in parts if names_entrants(part[0])]
    if len(parts) > 1:
        raise InvalidInput(f"the JSON holds {len(parts)} logs; give one of them, or join them")
    if parts:
        return read_log(parts[0][0], limits, options, parts[0][1])
    fields = document.values() if isinstance(document, dict) else ()
    tables = [
        one for one in fields if isinstance(one, dict) and {*map(type, one.values())} == {dict}
    ]
    return read_pandas(tables[0], limits, options) if len(tables) == 1 else None


def read_split(parts: dict[str, Raw], limits: Limits, options: ReadOptions) -> Contents | None:
    names = value_of(parts["columns"], "A.columns") if "columns" in parts else None
    if not (isinstance(names, list) and len(names) <= MOST_COLUMNS):
        return None
    rows = value_of(parts["data"], "A") if opens_with(parts["data"], b"[") else []
    if set(map(type, rows)) != {list}:
        return None
    names = [name if isinstance(name, str) else "" for name in names]
    records = in_memory(names, rows, lambda at: f"row {at + 1}", "a DataFrame")
    return read_log(records, limits, options)
