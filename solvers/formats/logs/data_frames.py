"""Records from a DataFrame."""

from collections.abc import Iterator, Sequence
from typing import Any

from solvers.core.frames import frame_labels
from solvers.formats.logs.records import (
    CHUNK,
    MOST_COLUMNS,
    Chunks,
    Records,
    sample_of,
    spread_over,
)


def records_of_data_frame(frame: Any) -> Records | None:
    if frame.shape[1] > MOST_COLUMNS:
        return None
    if any(frame.index.names) and set(frame.index.names).isdisjoint(frame.columns):
        frame = frame.reset_index()  # as a groupby leaves it
    names = ["" if name.isdigit() else name for name in frame_labels(frame.columns)]

    def picked(columns: Sequence[int]) -> Chunks:
        for start in range(0, len(frame), 16 * CHUNK):
            yield _rows(frame.iloc[start : start + 16 * CHUNK], columns)

    sample = sample_of(_rows(frame.iloc[spread_over(len(frame))], range(len(names))), names)
    return Records(names, sample, picked, lambda at: f"row {at + 1}", "a DataFrame")


def _rows(frame: Any, columns: Sequence[int]) -> Iterator[tuple[Any, ...]]:
    return zip(*(frame.iloc[:, at].tolist() for at in columns), strict=True)
