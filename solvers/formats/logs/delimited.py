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
from solvers.formats.decoding.text import whole_lines
from solvers.formats.logs.cutting import cut
from solvers.formats.logs.records import (
    CHUNK,
    MOST_HELD,
    SAMPLED,
    Chunks,
    Header,
    Records,
    header_of,
    of_one_width,
    sample_of,
)
from solvers.formats.tables.delimiters import DELIMITERS, sniff, source_of

_TRIED = ("tab", "semicolon", "comma", "bar")
_PIECE, _BULK, _START, _PROBES = 2**16, 2**17, 2**18, 50
_NOT_DELIMITED = re.compile(r"\s*+[][({\\<+]|(.*+\n){0,12}?[ \t]*+(\||[-:+| ]{5,}+\n)")


def delimited_records(text: str, delimiter: str | None) -> Iterator[Records]:
    """For each delimiter that does best at giving the first lines one width."""
    if _NOT_DELIMITED.match(start := text[:_START]):
        return
    headers: dict[str, Header] = {}

    def regularity(name: str) -> float:
        with suppress(csv.Error):
            rows = islice(_reader(start, DELIMITERS[name]), 200)
            head = [[cell.strip() for cell in row] for row in rows]
            header = header_of(head[: -1 if len(text) > _START else None])
            if header and not any("\t" in cell for cell in head[header.start - 1]):
                headers[name] = header
                return header.regularity
        return 0

    best = sniff(start, [name for name in _TRIED if delimiter in (None, name)], regularity, 1)
    for name in sorted(best, key=lambda name: -len(headers[name].names)):
        with suppress(csv.Error):
            yield _Delimited(text, DELIMITERS[name], headers[name]).records(name)


def _reader(text: str, mark: str, start: int = 0) -> Any:
    lines = chain.from_iterable(map(io.StringIO, whole_lines(text, start, _PIECE)))
    return csv.reader(lines, delimiter=mark, skipinitialspace=True)


class _Delimited:
    def __init__(self, text: str, mark: str, header: Header) -> None:
        self._text, self._mark, self._header = text, mark, header

    def records(self, name: str) -> Records:
        names, titles = self._header.names, self._header.titles
        sample, source = sample_of(self._some(), names), source_of(name)
        options = {"delimiter": name}
        return Records(
            names, sample, self._picked, self._place, source, options, titles, self._counted
        )

    def _some(self) -> Iterable[list[str]]:
        text, reader = self._text, _reader(self._text, self._mark)
        head = list(islice(reader, self._header.start + SAMPLED // 4))
        rest: Iterable[list[str]] = islice(reader, 0, None, text.count("\n") // SAMPLED | 1)
        if len(text) > _START and reader.line_num == len(head):  # so any line starts a record
            starts = (text.find("\n", len(text) * at // _PROBES) + 1 for at in range(1, _PROBES))
            probes = (_reader(text[at : at + _PIECE // 8], self._mark) for at in starts if at)
            rest = chain.from_iterable(
                [*islice(probe, SAMPLED // _PROBES)][:-1] for probe in probes
            )
        return chain(head[self._header.start :], rest)

    def _counted(self, columns: Sequence[int]) -> Chunks:
        """Equal lines are counted in bulk, up to the first irregular piece of the text."""
        head = _reader(self._text, self._mark)
        list(islice(head, self._header.start))
        start, done, kept = 0, 0, sorted(set(columns))
        for _ in range(head.line_num):
            start = self._text.find("\n", start) + 1
        alike: Counter[bytes] = Counter()
        for piece in whole_lines(self._text, start, _BULK):
            is_last = start + len(piece) == len(self._text)
            whole = piece.rstrip("\n") + "\n" if is_last else piece
            if (lines := cut(whole, self._mark, len(self._header.names), kept)) is None:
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

    def _picked(self, columns: Sequence[int], start: int = 0, done: int = 0) -> Chunks:
        """From the offset `start` in the text, before which lie `done` records."""
        reader, width = _reader(self._text, self._mark, start), len(self._header.names)
        rows = islice(reader, 0 if start else self._header.start, None)
        try:
            while chunk := list(islice(rows, CHUNK // 4)):
                yield map(itemgetter(*columns), of_one_width(chunk, width, self._place, done))
                done += len(chunk)
        except csv.Error as error:
            line = reader.line_num + self._text.count("\n", 0, start)
            raise InvalidInput(f"line {line} cannot be read: {error}") from None

    def _place(self, position: int) -> str:
        reader = _reader(self._text, self._mark)
        next(islice(reader, self._header.start + position, None))
        return f"line {reader.line_num}"
