"""Lets the driver stop a long computation from inside it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_CELLS_PER_CHECK = 400_000
watcher: ContextVar[Callable[[], object] | None] = ContextVar("watcher", default=None)


def check_cancelled() -> None:
    """Call every few milliseconds in slow Python code. Raises if the run must stop."""
    if (watch := watcher.get()) is not None:
        watch()


def in_blocks(rows: int, width: int) -> Iterator[slice]:
    """A matrix's rows, as many at a time as NumPy goes over in a few milliseconds."""
    stride = 1 + _CELLS_PER_CHECK // width
    for start in range(0, rows, stride):
        if start:
            check_cancelled()
        yield slice(start, start + stride)


@contextmanager
def watching(watch: Callable[[], object] | None) -> Iterator[None]:
    token = watcher.set(watch)
    try:
        yield
    finally:
        watcher.reset(token)
