"""Records from CSV and its kin, a chunk at a time, so that a long log is never held as cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from operator import itemgetter
from typing import Any

from solvers.formats.logs.records import (
    CHUNK,
    SAMPLED,
    Layout,
    Records,
    layout_of,
    of_one_width,
    sample_of,
)
from solvers.games.errors import InvalidInput
from solvers.interrupt import pulse

_MARKS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|"}
_PIECE, _START, _PROBES = 2**16, 2**18, 50
_NOT_DELIMITED = re.compile(r"\s*+[][({\\<+]|(.*+\n){0,12}?[ \t]*+(\||[-:+| ]{5,}+\n)")


def delimited_records(text: str, delimiter: str | None) -> Iterator[Records]:
    """For each delimiter that does best at giving the first lines one width."""
    if _NOT_DELIMITED.match(start := text[:_START]):
        return
    layouts = {}
    for name, mark in _MARKS.items():
        if mark in start and delimiter in (None, name):
            with suppress(csv.Error):
                head = [_stripped(row) for row in islice(_reader(start, mark), 200)]
                layout = layout_of(head[: -1 if len(text) > _START else None])
                if layout and not any("\t" in cell for cell in head[layout.start - 1]):
                    layouts[name] = layout
    for name in sorted(layouts, key=lambda name: -len(layouts[name].names)):
        if layouts[name].regularity == max(layout.regularity for layout in layouts.values()):
            with suppress(csv.Error):
                yield _Delimited(text, _MARKS[name], layouts[name]).records(name)


def _stripped(row: list[str]) -> list[str]:
    return [cell.strip() for cell in row]


def _reader(text: str, mark: str, start: int = 0) -> Any:
    lines = chain.from_iterable(map(io.StringIO, _pieces(text, start)))
    return csv.reader(lines, delimiter=mark, skipinitialspace=True)


def _pieces(text: str, start: int) -> Iterator[str]:
    while start < len(text):
        pulse()
        stop = text.find("\n", start + _PIECE) + 1 or len(text)
        yield text[start:stop]
        start = stop


class _Delimited:
    def __init__(self, text: str, mark: str, layout: Layout) -> None:
        self._text, self._mark, self._layout = text, mark, layout

    def records(self, name: str) -> Records:
        names, titles = self._layout.names, self._layout.titles
        sample, source = sample_of(self._some(), names), f"a {name}-separated table"
        options = {"delimiter": name}
        return Records(names, sample, self._picked, self._place, source, options, titles)

    def _some(self) -> Iterable[list[str]]:
        text, reader = self._text, _reader(self._text, self._mark)
        head = list(islice(reader, self._layout.start + SAMPLED // 4))
        rest: Iterable[list[str]] = islice(reader, 0, None, text.count("\n") // SAMPLED | 1)
        if len(text) > _START and reader.line_num == len(head):  # so any line starts a record
            starts = (text.find("\n", len(text) * at // _PROBES) + 1 for at in range(1, _PROBES))
            probes = (_reader(text[at : at + _PIECE // 8], self._mark) for at in starts if at)
            rest = chain.from_iterable(
                [*islice(probe, SAMPLED // _PROBES)][:-1] for probe in probes
            )
        return chain(head[self._layout.start :], rest)

    def _picked(self, columns: Sequence[int]) -> Iterator[Iterable[tuple[Any, ...]]]:
        reader, width, done = _reader(self._text, self._mark), len(self._layout.names), 0
        rows = islice(reader, self._layout.start, None)
        try:
            while chunk := list(islice(rows, CHUNK // 4)):
                regular = of_one_width(chunk, width, lambda at: self._place(done + at))  # noqa: B023
                yield map(itemgetter(*columns), regular)
                done += len(chunk)
        except csv.Error as error:
            raise InvalidInput(f"line {reader.line_num} cannot be read: {error}") from None

    def _place(self, position: int) -> str:
        reader = _reader(self._text, self._mark)
        next(islice(reader, self._layout.start + position, None))
        return f"line {reader.line_num}"
