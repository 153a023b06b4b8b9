"""A background task in a new process, which is stopped between turns and killed at the end."""

import contextlib
import ctypes
import os
import pickle
import signal
import socket
import sys
import threading
from multiprocessing.connection import Connection
from types import SimpleNamespace

from solvers.engine.background.channel import BackgroundTask, Channel, Message, run_task
from solvers.forks import no_forks
from solvers.spawning import start_python

_PR_SET_PDEATHSIG = 1
_NO_SIGPIPE = getattr(socket, "MSG_NOSIGNAL", 0)


class NeverStarted(Exception):
    """The process did not start. Where Python is embedded, `sys.executable` may not be Python."""


class InProcess:
    @no_forks()  # a child that kept the far end open would hide the task's death
    def __init__(self, task: BackgroundTask, most_steps: int) -> None:
        ours, theirs = socket.socketpair()
        with ours, theirs:
            try:
                self._child = start_python(__name__, stdin=theirs.fileno())
            except OSError as error:
                raise NeverStarted from error
            self._connection, self._has_started = Connection(os.dup(ours.fileno())), False
            arguments = ours.dup(), (task, most_steps)
        threading.Thread(None, _send_task, "anynash-hand-over", arguments, daemon=True).start()

    def receive(self, seconds: float) -> Message | None:
        self._child.send_signal(signal.SIGCONT)
        if not self._connection.poll(seconds):
            return None
        try:
            message: Message = self._connection.recv()
        except (EOFError, OSError):
            if self._has_started:
                raise RuntimeError("the solver's child process died") from None
            raise NeverStarted from None
        self._has_started = True
        return message

    def pause(self) -> None:
        if self._has_started:  # until then, it is not set to die with this process
            self._child.send_signal(signal.SIGSTOP)

    def close(self) -> None:
        self._child.kill()
        self._child.wait()
        self._connection.close()


def _send_task(stream: socket.socket, payload: object) -> None:
    """It runs on a thread, since sending a large game would keep the driver from its clock."""
    stream.settimeout(None)
    writer = SimpleNamespace(write=lambda data: stream.sendall(data, _NO_SIGPIPE))
    with stream, contextlib.suppress(OSError):
        pickle.dump(payload, writer, pickle.HIGHEST_PROTOCOL)


def main() -> None:
    with contextlib.suppress(AttributeError):  # only Linux has it
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    connection = Connection(0)
    task, most_steps = pickle.load(sys.stdin.buffer)
    channel = Channel(connection.send, most_steps)
    channel.send("steps")
    run_task(task, channel)
