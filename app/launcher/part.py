"""One supervised child process."""

import contextlib
import logging
import os
import signal
import subprocess
import time
from collections.abc import Mapping, Sequence

from billiard.util import set_pdeathsig

_STOP_WITHIN_S = 10
_RESTART_EVERY_S = 1
_log = logging.getLogger(__name__)


def _die_with_parent() -> None:
    with contextlib.suppress(OSError):  # only Linux can
        set_pdeathsig(signal.SIGKILL)


class Part:
    def __init__(
        self,
        name: str,
        command: list[str],
        env: Mapping[str, str],
        fds: Sequence[int] = (),
        is_private: bool = False,
    ) -> None:
        """Only this user may read the files that a private part makes."""
        self.name, self._umask = name, 0o077 if is_private else -1
        self._command, self._env, self._fds = command, {**os.environ, **env}, fds
        self._start()

    def _start(self) -> None:
        self._started_at = time.monotonic()
        # In its own session, a part does not see Ctrl-C; the launcher stops the parts in order.
        self._process = subprocess.Popen(
            self._command,
            env=self._env,
            stdin=subprocess.DEVNULL,
            pass_fds=self._fds,
            start_new_session=True,
            preexec_fn=_die_with_parent,
            umask=self._umask,
        )
        _log.info("started", extra={"part": self.name, "part_pid": self._process.pid})

    @property
    def exit_code(self) -> int | None:
        return self._process.poll()

    def restart_if_dead(self) -> None:
        if self.exit_code is not None and time.monotonic() > self._started_at + _RESTART_EVERY_S:
            _log.warning("died", extra={"part": self.name, "exit_code": self.exit_code})
            self._kill_group()
            self._start()

    def ask_to_stop(self) -> None:
        self._process.terminate()

    def wait_or_kill(self) -> None:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(_STOP_WITHIN_S)
        self._kill_group()
        self._process.wait()

    def _kill_group(self) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
