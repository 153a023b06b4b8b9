"""Giving a large search's memory back to the system."""

import contextlib
import ctypes

LARGE_GAME_BYTES = 4 * 2**20


def return_freed_memory() -> None:
    """glibc keeps hundreds of megabytes, and the next game's arrays seldom fit in the gaps."""
    with contextlib.suppress(AttributeError):  # only glibc has it
        ctypes.CDLL(None).malloc_trim(0)
