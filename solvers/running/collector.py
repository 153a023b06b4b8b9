"""Keeping Python's garbage collector off a long list of equilibria."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_NEVER = 2**30


@contextmanager
def full_collections_postponed() -> Iterator[None]:
    """A full collection reads the whole list, with the clock unwatched, and frees none of it.
    Young garbage is still collected."""
    young, middle, full = gc.get_threshold()
    gc.set_threshold(young, middle, _NEVER)
    try:
        yield
    finally:
        if full != _NEVER:  # otherwise another thread came first, and restores it
            gc.set_threshold(young, middle, full)
