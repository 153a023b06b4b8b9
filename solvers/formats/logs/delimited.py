"""Records from CSV and its kin, a chunk at a time, so that a long log is never held as cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from operator import itemgetter
from typing import Any

from solvers.core.errors import InvalidInput
from solvers.formats.logs.cutting import cut
from solvers.formats.logs.records import (
    CHUNK,
    MOST_HELD,
    SAMPLED,
    Layout,
    Records,
    layout_of,
    of_one_width,
    sample_of,
)
from solvers.formats.tables.delimited import MARKS
from solvers.interrupt import check_cancelled

_DELIMITERS = ("tab", "semicolon", "comma", "bar")
_PIECE, _BULK, _START, _PROBES = 2**16, 2**17, 2**18, 50
_NOT_DELIMITED = re.compile(r"\s*+[][({\\<+]|(.*+\n){0,12}?[ \t]*+(\||[-:+| ]{5,}+\n)")


def delimited_records(text: str, delimiter: str | None) -> Iterator[Records]:
    """For each delimiter that does best at giving the first lines one width."""
    if _NOT_DELIMITED.match(start := text[:_START]):
        return
    layouts = {}
    for name in _DELIMITERS:
        if (mark := MARKS[name]) in start and delimiter in (None, name):
            with suppress(csv.Error):
                head = [_stripped(row) for row in islice(_reader(start, mark), 200)]
                layout = layout_of(head[: -1 if len(text) > _START else None])
                if layout and not any("\t" in cell for cell in head[layout.start - 1]):
                    layouts[name] = layout
    for name in sorted(layouts, key=lambda name: -len(layouts[name].names)):
        if layouts[name].regularity == max(layout.regularity for layout in layouts.values()):
            with suppress(csv.Error):
                yield _Delimited(text, MARKS[name], layouts[name]).records(name)


def _stripped(row: list[str]) -> list[str]:
    return [cell.strip() for cell in row]


def _reader(text: str, mark: str, start: int = 0) -> Any:
    lines = chain.from_iterable(map(io.StringIO, _pieces(text, start, _PIECE)))
    return csv.reader(lines, delimiter=mark, skipinitialspace=True)


def _pieces(text: str, start: int, size: int) -> Iterator[str]:
    while start < len(text):
        check_cancelled()
        stop = text.find("\n", start + size) + 1 or len(text)
        yield text[start:stop]
        start = stop


class _Delimited:
    def __init__(self, text: str, mark: str, layout: Layout) -> None:
        self._text, self._mark, self._layout = text, mark, layout

    def records(self, name: str) -> Records:
        names, titles = self._layout.names, self._layout.titles
        sample, source = sample_of(self._some(), names), f"a {name}-separated table"
        options = {"delimiter": name}
        return Records(
            names, sample, self._picked, self._place, source, options, titles, self._counted
        )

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

    def _counted(self, columns: Sequence[int]) -> Iterator[Iterable[tuple[Any, ...]]]:
        """In bulk, as far as the lines are regular."""
        head = _reader(self._text, self._mark)
        list(islice(head, self._layout.start))
        start, done, kept = 0, 0, sorted(set(columns))
        for _ in range(head.line_num):
            start = self._text.find("\n", start) + 1
        alike: Counter[bytes] = Counter()
        for piece in _pieces(self._text, start, _BULK):
            is_last = start + len(piece) == len(self._text)
            whole = piece.rstrip("\n") + "\n" if is_last else piece
            if (lines := cut(whole, self._mark, len(self._layout.names), kept)) is None:
                break
            alike.update(lines)
            start, done = start + len(piece), done + len(lines)
            if len(alike) > MOST_HELD:
                yield self._split(alike, [*map(kept.index, columns)])
                alike.clear()
        yield self._split(alike, [*map(kept.index, columns)])
        yield from self._picked(columns, start, done)

    def _split(self, alike: Counter[bytes], order: list[int]) -> Counter[tuple[str, ...]]:
        rows = csv.reader(map(bytes.decode, alike), delimiter=self._mark, skipinitialspace=True)
        try:
            keys = [*map(itemgetter(*order), rows)]
        except csv.Error as error:
            raise InvalidInput(f"a line cannot be read: {error}") from None
        counts = Counter(dict(zip(keys, alike.values(), strict=True)))
        if len(counts) < len(keys):  # lines that differ only in their quotes
            counts.clear()
            for key, times in zip(keys, alike.values(), strict=True):
                counts[key] += times
        return counts

    def _picked(
        self, columns: Sequence[int], start: int = 0, done: int = 0
    ) -> Iterator[Iterable[tuple[Any, ...]]]:
        """From an offset in the text, if so many records are `done`."""
        reader, width = _reader(self._text, self._mark, start), len(self._layout.names)
        rows = islice(reader, 0 if start else self._layout.start, None)
        try:
            while chunk := list(islice(rows, CHUNK // 4)):
                regular = of_one_width(chunk, width, lambda at: self._place(done + at))  # noqa: B023
                yield map(itemgetter(*columns), regular)
                done += len(chunk)
        except csv.Error as error:
            line = reader.line_num + self._text.count("\n", 0, start)
            raise InvalidInput(f"line {line} cannot be read: {error}") from None

    def _place(self, position: int) -> str:
        reader = _reader(self._text, self._mark)
        next(islice(reader, self._layout.start + position, None))
        return f"line {reader.line_num}"
