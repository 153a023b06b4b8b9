"""Records from JSON: a list of objects, objects keyed by both entrants, or JSON Lines."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

import msgspec

from solvers.core.errors import InvalidInput
from solvers.core.limits import Limits
from solvers.formats.decoding.json_text import parse_document, value_of
from solvers.formats.decoding.text import whole_lines
from solvers.formats.logs.records import (
    CHUNK,
    MOST_COLUMNS,
    SAMPLED,
    Chunks,
    Records,
    header_of,
    in_memory,
    sample_of,
    spread_over,
)
from solvers.formats.tables.grid import cell_of
from solvers.formats.tables.headings import topic_of
from solvers.interrupt import check_cancelled

Object = dict[str, Any]
_DEEPEST = 3
_KEYS = ("entrant", "opponent")


def records_in(document: Any, depth: int = 0) -> Iterator[tuple[Records, bool]]:
    """Each part that could be a log, and whether it could be nothing else."""
    if isinstance(document, list) and _are(dict, document):
        exploded = _exploded(document)
        yield _of_list(exploded or document), bool(exploded or depth)
    elif isinstance(document, list) and _are(list, document):
        if header := header_of([[*map(cell_of, row)] for row in document[:SAMPLED]]):
            rows, start = document[header.start :], header.start + 1
            yield in_memory(header.names, rows, lambda at: f"row {at + start}", "JSON"), False
    elif isinstance(document, dict) and (keyed := _keyed(document)):
        yield _of_list(keyed, lambda at: " against ".join(keyed[at][k][:40] for k in _KEYS)), True
    elif isinstance(document, dict) and depth < _DEEPEST:
        for part in islice(document.values(), 20):
            yield from records_in(part, depth + 1)


def _are(kind: type, items: Iterable[Any]) -> bool:
    return set(map(type, items)) == {kind}


def _keyed(document: Object) -> list[Object]:
    """Such as {"ash": {"birch": {"wins": 3, "losses": 1}}}."""
    if not _are(dict, document.values()):
        return []
    cells = [(a, b, cell) for a, row in document.items() for b, cell in row.items() if cell]
    if not _are(dict, (cell for *_, cell in cells)) or _are(dict, cells[0][2].values()):
        return []
    return [cell | dict(zip(_KEYS, keys, strict=True)) for *keys, cell in cells]


def _exploded(parents: list[Object]) -> list[Object]:
    """Such as [{"deck": "ash", "matchups": [{"opponent": "birch", "wins": 3, …}, …]}, …]."""
    lists = [key for key, one in parents[0].items() if isinstance(one, list) and _are(dict, one)]
    if len(lists) != 1 or not all(isinstance(one.get(lists[0]), list) for one in parents):
        return []
    children = [(one, child) for one in parents for child in one[lists[0]]]
    if not _are(dict, (child for _, child in children)):
        return []
    inner = {text for _, child in children for text in child.values() if isinstance(text, str)}
    for key in parents[0]:
        names = {one[key] for one in parents if isinstance(one.get(key), str)}
        if len(names) == len(parents) and names & inner and not topic_of(key):
            return [{f"own {key}": one[key]} | child for one, child in children]
    return []


def _flattened(record: Any, path: str = "", depth: int = 0) -> Iterator[tuple[str, Any]]:
    """A list is kept only if it has two items, which may be the two sides."""
    if isinstance(record, list):
        record = dict(zip("12", record, strict=True)) if len(record) == 2 else {}
    if not isinstance(record, dict):
        yield path[1:], record
    elif depth <= _DEEPEST:
        for key, part in record.items():
            yield from _flattened(part, f"{path}.{key}", depth + 1)


def _of_list(objects: list[Object], place: Callable[[int], str] | None = None) -> Records:
    def chunks() -> Iterator[list[Object]]:
        return (objects[at : at + CHUNK] for at in range(0, len(objects), CHUNK))

    some = [objects[at] for at in spread_over(len(objects))]
    return _of_objects(some, chunks, place or (lambda at: f"record {at + 1}"), "JSON records")


def _of_objects(
    some: list[Object],
    chunks: Callable[[], Iterator[list[Object]]],
    place: Callable[[int], str],
    source: str,
) -> Records:
    flat = [dict(_flattened(one)) for one in some]
    names = [*dict.fromkeys(name for one in flat for name in one)][:MOST_COLUMNS]
    outer = {name for one in some for name in one}

    def picked(columns: Sequence[int]) -> Chunks:
        keys = [names[at] for at in columns]
        for chunk in chunks():
            check_cancelled()
            chunk = chunk if outer >= {*keys} else [dict(_flattened(one)) for one in chunk]
            yield zip(*([one.get(key) for one in chunk] for key in keys), strict=True)

    sample = sample_of(([*map(one.get, names)] for one in flat), names)
    return Records(names, sample, picked, place, source)


class JsonLines:
    def __init__(self, text: str, limits: Limits) -> None:
        self._text, self._limits = text, limits

    def records(self) -> Records:
        lines = islice(self._lines(), 0, None, self._text.count("\n") // SAMPLED | 1)
        some = [self._decoded(*line) for line in lines]
        return _of_objects(some, self.chunks, self._place, "JSON Lines")

    def chunks(self) -> Iterator[list[Object]]:
        lines = self._lines()
        while chunk := [self._decoded(*line) for line in islice(lines, CHUNK)]:
            yield chunk

    def _lines(self) -> Iterator[tuple[int, str]]:
        number = 1
        for piece in whole_lines(self._text, 0, 2**18):
            lines = piece.split("\n")
            yield from (line for line in enumerate(lines, number) if line[1].strip())
            number += len(lines) - 1

    def _place(self, position: int) -> str:
        return f"line {next(islice(self._lines(), position, None))[0]}"

    def _decoded(self, number: int, line: str) -> Object:
        try:
            record = msgspec.json.decode(line)
        except (msgspec.MsgspecError, RecursionError):  # the slower way reads NaN, or says where
            document = parse_document("\n" * (number - 1) + line, self._limits)
            record = value_of(document, f"line {number}")
        if not isinstance(record, dict):
            raise InvalidInput(f"line {number} is not a JSON object, as the first is")
        return record
