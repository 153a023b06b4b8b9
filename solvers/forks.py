"""Making the caller's fork wait until no other thread is half way through loading something.

A child has only the thread that forked. A lock that another held, be it ours, Numba's or Python's
on a module that is being imported, would stay locked in the child for good.
"""

import logging  # noqa: F401  # a fork takes its lock too, and must do so only after waiting here
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_changed = threading.Condition()
_busy: list[int] = []  # threads, once for each block that they are in


@contextmanager
def no_forks() -> Iterator[None]:
    """Any number of threads may be inside. None may wait there for anything but its own work."""
    with _changed:
        _busy.append(threading.get_ident())
    try:
        yield
    finally:
        with _changed:
            _busy.remove(threading.get_ident())
            _changed.notify_all()


def before_fork() -> None:
    _changed.acquire()
    _changed.wait_for(lambda: set(_busy) <= {threading.get_ident()})


def after_fork() -> None:
    with suppress(RuntimeError):  # the fork was under way when this module was imported
        _changed.release()


os.register_at_fork(before=before_fork, after_in_parent=after_fork, after_in_child=after_fork)
