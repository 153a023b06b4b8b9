"""A search that runs in a child process, for code that cannot be interrupted.

HiGHS goes for seconds without asking whether to stop. A child is paused between turns and killed
at the end, so deadlines, cancellation and fair shares hold whatever it is doing.
"""

import contextlib
import ctypes
import gc
import importlib
import os
import signal
import threading
import time
import traceback
import warnings
from abc import abstractmethod
from multiprocessing.connection import Connection, Pipe
from typing import Any

import msgspec
import numpy as np
from gmpy2 import mpz

from solvers.games.interrupt import watcher
from solvers.games.profile import Weights
from solvers.proof.candidate import Basis, Candidate
from solvers.searching.search import Search

_TURN_S = 0.01
_PR_SET_PDEATHSIG = 1


class Channel:
    """The child's end."""

    def __init__(self, connection: Connection, most_steps: int) -> None:
        self._connection, self.most_steps = connection, most_steps
        self._steps, self._sent_at = 0, 0.0

    def count(self, steps: int) -> None:
        self._steps = steps
        if time.monotonic() > self._sent_at + _TURN_S:
            self.send("steps")

    def step(self, steps: int = 1) -> bool:
        """Count some more. False once the limit is reached."""
        self.count(self._steps + steps)
        return self._steps < self.most_steps

    def offer(self, candidate: Candidate) -> None:
        x, y = (np.asarray(weights, np.float64).tobytes() for weights in candidate[:2])
        self.send("candidate", (x, y, *candidate[2:]))

    def offer_exact(self, x: Weights, y: Weights, found_by: str) -> None:
        self.send("candidate", ([*map(str, x)], [*map(str, y)], found_by, None))

    def send(self, kind: str, content: Any = None) -> None:
        self._sent_at = time.monotonic()
        self._connection.send_bytes(msgspec.msgpack.encode((kind, self._steps, content)))


class ChildProcessSearch(Search):
    """It has no checkpoint: after a crash it starts over, and the job keeps its best profile."""

    movable = False

    def __init__(self) -> None:
        super().__init__()
        self._child: int | None = None

    @abstractmethod
    def explore(self, channel: Channel) -> Any:
        """The whole search, run in the child. Its result goes to `conclude`."""

    def hear(self, news: Any) -> None:
        """Told whatever the child sends as "news"."""

    def conclude(self, result: Any) -> None:
        self.exhausted = True

    def work(self) -> list[Candidate]:
        if self._child is None:
            self._child = self._fork()
        os.kill(self._child, signal.SIGCONT)
        turn_ends = time.monotonic() + _TURN_S
        candidates: list[Candidate] = []
        while not candidates and (left := turn_ends - time.monotonic()) > 0:
            if not self._connection.poll(left):
                break
            kind, steps, content = self._receive()
            steps += self._earlier_steps
            # The driver stops at the limit, so that step is counted only with the last message.
            self.meter["steps"] = min(steps, self.meter["step_limit"] - (kind != "result"))
            if kind == "candidate":
                candidates.append(_candidate(*content))
            elif kind == "news":
                self.hear(content)
            elif kind == "result":
                self.close()
                if steps < self.meter["step_limit"]:
                    self.conclude(content)
                return []
        os.kill(self._child, signal.SIGSTOP)
        return candidates

    def _receive(self) -> Any:
        try:
            message = msgspec.msgpack.decode(self._connection.recv_bytes())
        except (EOFError, OSError):
            raise RuntimeError("the solver's child process died") from None
        if message[0] == "error":
            raise RuntimeError(f"the solver's child process failed:\n{message[2]}")
        return message

    def _fork(self) -> int:
        importlib.import_module("flint")  # once here, and not in every child
        self._earlier_steps = self.steps
        self._connection, theirs = Pipe(duplex=False)
        with warnings.catch_warnings():
            # The child takes no lock that another thread of the parent could be holding.
            warnings.simplefilter("ignore", DeprecationWarning)
            child = os.fork()
        if child == 0:
            try:
                self._be_child(Channel(theirs, int(self.meter["step_limit"]) - self.steps), theirs)
            finally:
                os._exit(0)
        theirs.close()
        self._receive()  # it must not be paused before it is set to die with this process
        return child

    def _be_child(self, channel: Channel, connection: Connection) -> None:
        with contextlib.suppress(AttributeError):  # only Linux has it
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        gc.freeze()
        watcher.set(None)
        os.closerange(3, connection.fileno())
        os.closerange(connection.fileno() + 1, 2**16)
        channel.send("steps")

        def run() -> None:
            try:
                channel.send("result", self.explore(channel))
            except Exception:
                channel.send("error", traceback.format_exc())

        # HiGHS keeps a pool for each calling thread, and the parent's did not survive the fork.
        thread = threading.Thread(target=run)
        thread.start()
        thread.join()

    def close(self) -> None:
        if self._child is not None:
            child, self._child = self._child, None
            self._connection.close()
            with contextlib.suppress(ProcessLookupError, ChildProcessError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)


def _candidate(x: Any, y: Any, found_by: str, bases: Any) -> Candidate:
    if isinstance(x, list):
        return Candidate([*map(mpz, x)], [*map(mpz, y)], found_by)
    pair = bases and (Basis(*bases[0]), Basis(*bases[1]))
    return Candidate(np.frombuffer(x).copy(), np.frombuffer(y).copy(), found_by, pair)
