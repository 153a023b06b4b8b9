"""Starting another Python process without disturbing this one."""

import os
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# Ctrl-C is for the parent to act on, and none of the parent's files is the child's to hold open.
_PROGRAM = """\
import os, signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
os.closerange(3, 2**16)
if sys.argv[1].endswith(".py"):
    import runpy
    runpy.run_path(sys.argv[1])["main"](*sys.argv[2:])
else:
    import importlib
    importlib.import_module(sys.argv[1]).main(*sys.argv[2:])
"""
# Nothing has been imported that could have started a thread, so this fork is safe. In a session
# of its own, Linux would give it a full share of the processor whatever its priority.
_DETACH = """\
import os
if os.fork():
    os._exit(0)
os.setpgid(0, 0)
"""


def start_python(
    module: str,
    *arguments: object,
    settings: Mapping[str, str | None] = {},
    folder: Path | None = None,
    detached: bool = False,
    **streams: Any,
) -> "subprocess.Popen[Any]":
    """Run a module's `main`. One that is named by its file starts without importing its package.
    A setting of None is taken out of the environment, and a stream that is not given is closed.
    It works in `folder`, if there is one. If it is `detached`, the process that is returned ends at
    once, and leaves one that is no child of this."""
    if not sys.executable or getattr(sys, "frozen", False):
        raise OSError("there is no Python to start")
    paths = [os.path.abspath(path) for path in sys.path if path and isinstance(path, str)]
    environment = {**os.environ, **_ONE_THREAD, "PYTHONPATH": os.pathsep.join(paths), **settings}
    program = _DETACH + _PROGRAM if detached else _PROGRAM
    if folder:  # Popen's own `cwd` would make it fork
        program = f"import os; os.chdir({str(folder)!a})\n{program}"
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL) | streams
    return subprocess.Popen(
        [sys.executable, "-P", "-c", program, module, *map(str, arguments)],
        env={name: value for name, value in environment.items() if value is not None},
        close_fds=False,  # so that Popen uses posix_spawn, which runs no library's fork handlers
        **streams,
    )
