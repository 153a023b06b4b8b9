"""A worker's memory: when garbage is collected, and giving it back to the system."""

import contextlib
import ctypes
import gc
from collections.abc import Iterator

LARGE_GAME_BYTES = 4 * 2**20
_NEVER = 2**30


@contextlib.contextmanager
def full_collections_postponed() -> Iterator[None]:
    """A full collection walks every listed equilibrium, frees none, and cannot be interrupted at a
    deadline. The young generations are still collected."""
    young, middle, full = gc.get_threshold()
    gc.set_threshold(young, middle, _NEVER)
    try:
        yield
    finally:
        gc.set_threshold(young, middle, full)


def return_freed_memory() -> None:
    """glibc keeps hundreds of megabytes, and the next game's arrays seldom fit in the gaps."""
    with contextlib.suppress(AttributeError):  # only glibc has it
        ctypes.CDLL(None).malloc_trim(0)
