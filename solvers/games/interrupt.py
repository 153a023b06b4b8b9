"""Lets the driver stop a long computation from inside it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

watcher: ContextVar[Callable[[], None] | None] = ContextVar("watcher", default=None)


def pulse() -> None:
    """Call every few milliseconds in slow Python code. Raises if the run must stop."""
    if (watch := watcher.get()) is not None:
        watch()


@contextmanager
def watching(watch: Callable[[], None] | None) -> Iterator[None]:
    token = watcher.set(watch)
    try:
        yield
    finally:
        watcher.reset(token)
