"""A background task on a thread, which works only while the driver waits for it.

HiGHS keeps its settings for each thread that calls it, so this leaves the caller's alone too.
"""

import atexit
import contextlib
import os
import queue
import threading
from weakref import WeakSet

from solvers.engine.background.channel import BackgroundTask, Channel, Message, run_task
from solvers.interrupt import watching

_LONGEST_WAIT_S = 0.02  # for the thread to end; one inside a long call ends when that returns
_live: "WeakSet[OnThread]" = WeakSet()
os.register_at_fork(after_in_child=_live.clear)  # a child has their locks, but not the threads


class _Cancelled(BaseException):
    pass


class OnThread:
    def __init__(self, task: BackgroundTask, most_steps: int) -> None:
        self._messages: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._has_turn, self._is_cancelled = threading.Event(), False
        work = task, Channel(self._post, most_steps)
        self._thread = threading.Thread(None, self._run, "anynash-search", work, daemon=True)
        _live.add(self)
        self._thread.start()

    def receive(self, seconds: float) -> Message | None:
        if self._messages.empty():
            self._has_turn.set()
        try:
            return self._messages.get(timeout=seconds)
        except queue.Empty:
            return None

    def pause(self) -> None:
        self._has_turn.clear()

    def close(self, seconds: float | None = _LONGEST_WAIT_S) -> None:
        self._is_cancelled = True
        self._has_turn.set()
        self._thread.join(seconds)

    def _run(self, task: BackgroundTask, channel: Channel) -> None:
        with contextlib.suppress(_Cancelled), watching(self._wait_for_turn):
            run_task(task, channel)

    def _post(self, message: Message) -> None:
        self._has_turn.clear()
        self._messages.put(message)
        self._wait_for_turn()

    def _wait_for_turn(self) -> None:
        if not (self._is_cancelled or self._has_turn.is_set()):
            self._has_turn.wait()
        if self._is_cancelled:
            raise _Cancelled


@atexit.register
def _end_all() -> None:
    """A thread that comes back from C++ after the interpreter has gone aborts the process."""
    for task in list(_live):
        task.close(None)
