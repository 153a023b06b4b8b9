"""Cutting some columns out of delimited lines in bulk, without making a string of each cell."""

from collections.abc import Sequence

import numpy as np

_NEWLINE, _QUOTE = b'\n"'


def cut(lines: str, mark: str, width: int, columns: Sequence[int]) -> list[bytes] | None:
    """Each line with only these columns. None unless every line is one record of that width, and
    quotes open only at the start of a cell."""
    data = np.frombuffer(lines.encode(), np.uint8).copy()
    is_newline = data == _NEWLINE
    ends = np.flatnonzero(is_newline | (data == ord(mark)))
    if '"' in lines:
        quotes = np.flatnonzero(data == _QUOTE)
        if not np.isin(data[quotes[::2] - 1], (ord(mark), _NEWLINE, _QUOTE)).all():
            return None
        ends = ends[np.searchsorted(quotes, ends) % 2 == 0]
    count = np.count_nonzero(is_newline)
    if len(ends) != count * width or not is_newline[ends[width - 1 :: width]].all():
        return None
    data[ends[width - 1 :: width]], data[ends[max(columns) :: width]] = ord(mark), _NEWLINE
    if len(columns) < width:
        is_kept = np.tile(np.isin(np.arange(width), columns), count)
        data = data[np.repeat(is_kept, np.diff(ends, prepend=-1))]
    return data.tobytes().split(b"\n")[:-1]
