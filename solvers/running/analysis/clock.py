"""The deadline of an analysis, or of one part of it."""

import time
from collections.abc import Callable
from typing import Any

from solvers.interrupt import watcher


class TimeIsUp(Exception):
    pass


def clock(seconds: float) -> Callable[[], Any]:
    """A watcher that raises after this time. It also asks the one that is watching now."""
    ends, outer = time.perf_counter() + seconds, watcher.get() or (lambda: None)

    def watch() -> None:
        outer()
        if time.perf_counter() > ends:
            raise TimeIsUp

    return watch
