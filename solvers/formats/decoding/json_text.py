"""JSON decoded a piece at a time, so that a large matrix is never a tree of Python objects."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import msgspec
import numpy as np
from msgspec import Raw

from solvers.core.errors import InvalidInput, pointer_to, quoted
from solvers.core.limits import MOST_NESTED_MOVES, Limits
from solvers.formats.decoding.marks import Quoting, all_but, nesting_after
from solvers.formats.decoding.text import line_and_column
from solvers.trees.reading.nested import FIELDS

_decode_raw = msgspec.json.Decoder(Raw).decode
_decode_object = msgspec.json.Decoder(dict[str, Raw]).decode
decode_list = msgspec.json.Decoder(list[Raw]).decode
_BARE_NON_FINITE = re.compile(rb'("(?:[^"\\]++|\\.)*+"?)|(-?Infinity|NaN)')
_MOST_TRACED = 80  # levels of recursion spent on finding a bad value


class MalformedJson(InvalidInput):
    usual_code = "malformed_json"


def parse_document(text: str, limits: Limits) -> Raw:
    """Check the syntax and the limits, decoding nothing yet."""
    data = text.encode()
    _check_entries(data, limits)
    _check_nesting(data, limits)
    try:
        return _decode_raw(data)
    except msgspec.DecodeError as error:
        reason = str(error).removeprefix("JSON is malformed: ")
    if b"NaN" in data or b"Infinity" in data:
        # Python writes these bare. As strings they reach the check that names their cell.
        try:
            return _decode_raw(_BARE_NON_FINITE.sub(lambda m: m[1] or b'"%s"' % m[2], data))
        except msgspec.DecodeError:
            pass
    found = re.search(r" \(byte (\d+)\)", reason)
    before = data[: int(found[1]) if found else None].decode(errors="ignore")
    reason = reason[: found.start()] if found else "it ends too soon"
    raise MalformedJson(
        f"the JSON is malformed at {line_and_column(before, len(before))}: {reason}"
    )


def _check_entries(data: bytes, limits: Limits) -> None:
    """Entries are counted by their commas, less those that a tree's nodes and labels need."""
    entries = data.count(b",")
    if entries > limits.most_entries and b'"children"' in data:
        entries = nodes = 0
        for marks in _unquoted(data, b",{"):
            entries += int(np.count_nonzero(marks == ord(",")))
            nodes += int(np.count_nonzero(marks == ord("{")))
        entries -= max(
            min(nodes, limits.most_nodes(players)) * (players + len(FIELDS))
            for players in (4, limits.max_players)
        )
    limits.check_entries(entries)


def _unquoted(data: bytes, wanted: bytes) -> Iterator[np.ndarray]:
    """In pieces, the wanted bytes that are in no string."""
    if b"\\" in data:
        data = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = data.translate(None, all_but(wanted + b'"')).replace(b'""', b"")
    quoting = Quoting()
    for start in range(0, len(marks), 2**20):
        piece = np.frombuffer(marks[start : start + 2**20], np.uint8)
        if len(piece := piece[quoting.outside(piece) & (piece != ord('"'))]):
            yield piece


def _check_nesting(data: bytes, limits: Limits) -> None:
    most, advice, depth = limits.max_nesting, "", 0
    for marks in _unquoted(data, b"[]{}"):
        depths = nesting_after(marks, depth)
        if depths.max() > most == limits.max_nesting and b'"payoffs"' in data:
            most += 2 * MOST_NESTED_MOVES if b'"children"' in data else limits.max_players
            advice = "; a deep tree can be one list of nodes, with `children` as counts"
        if depths.max() > most:
            raise InvalidInput(
                f"the JSON is nested more than {most} deep, the limit{advice}", code="over_limit"
            )
        depth = depths[-1]


def opens_with(raw: Raw, bracket: bytes) -> bool:
    return bytes(memoryview(raw)[:1]) == bracket


def fields_of(raw: Raw, name: str) -> dict[str, Raw]:
    if not opens_with(raw, b"{"):
        raise InvalidInput(f"{name} must be a JSON object")
    try:
        return _decode_object(raw)
    except msgspec.DecodeError:
        raise InvalidInput(f"a field name in {name} is not valid Unicode") from None


def check_fields(fields: dict[str, Raw], known: Sequence[str], needed: Sequence[str]) -> None:
    for name in fields:
        if name not in known:
            message = (
                f"unknown field {quoted(name)} in the game; the known ones are {', '.join(known)}"
            )
            raise InvalidInput(message, code="unknown_field", pointer=pointer_to(name))
    for name in needed:
        if name not in fields:
            raise InvalidInput(f"the game has no {name}", code="missing_field", pointer=f"/{name}")


def value_of(raw: Raw, name: str) -> Any:
    try:
        return msgspec.json.decode(raw)
    except msgspec.MsgspecError:
        pass
    if name.count(".") + name.count(" entry ") > _MOST_TRACED:
        raise InvalidInput(
            f"{name[:60]}… holds a number that is too large, or text that is not Unicode"
        )
    if opens_with(raw, b"["):
        part = "column" if " row " in name else "entry"
        return [value_of(item, f"{name} {part} {i}") for i, item in enumerate(decode_list(raw), 1)]
    if opens_with(raw, b"{"):
        return {
            key: value_of(item, f"{name}.{key[:40]}") for key, item in fields_of(raw, name).items()
        }
    if opens_with(raw, b'"'):
        raise InvalidInput(f"{name} is not valid Unicode")
    if bytes(raw).lstrip(b"-").isdigit():
        return bytes(raw).decode()  # too long for Python's int; the limit on digits decides
    raise InvalidInput(f"{name} overflows a float to infinity; as a string it would be exact")


class LazyRows(Sequence[Any]):
    """The rows of a JSON matrix, each decoded when it is reached."""

    def __init__(self, raw: Raw, name: str, limits: Limits) -> None:
        self._name, self._limits = name, limits
        self._rows = decode_list(raw)

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, index: Any) -> Any:
        row = self._rows[index]
        if len(row) > 2 * self._limits.max_actions:
            commas = int(np.count_nonzero(np.frombuffer(row, np.uint8) == ord(",")))
            self._limits.check_shape(1, commas // 2)
        return value_of(row, f"{self._name} row {index + 1}")

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))


def matrix_of(raw: Raw, name: str, limits: Limits) -> Any:
    return LazyRows(raw, name, limits) if opens_with(raw, b"[") else value_of(raw, name)
