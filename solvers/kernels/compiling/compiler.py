"""The process that compiles units into the cache. Its standard input is the lock that it holds."""

import contextlib
import fcntl
import gc
import os
import pickle
import time
import traceback
from pathlib import Path

from solvers.kernels.compiling import cache, folders
from solvers.kernels.compiling.dispatchers import compiled_by_numba_alone
from solvers.kernels.compiling.targets import usable_targets
from solvers.kernels.compiling.units import UNITS

_NICENESS = 15


def main(role: str, folder: str, *names: str) -> None:
    """Each name is that of a unit's file."""
    if role == "background":
        os.nice(_NICENESS)
    gc.freeze()
    gc.set_threshold(50_000)  # Numba makes many objects, and keeps most of them
    try:
        _compile_all(Path(folder), names, role == "background")
    finally:
        fcntl.flock(0, fcntl.LOCK_UN)  # a fork of the caller's may have the file open too


def _compile_all(folder: Path, names: tuple[str, ...], in_background: bool) -> None:
    target = usable_targets()[0]
    current = [cache.file_name(unit, target) for unit in UNITS]
    cache.remove_stale(folder, current)
    failure = folder / f"{cache.file_name('pivoting', target)}.{cache.FAILURE}"
    build = _by_numba_alone if failure.exists() else _quickly
    for name in filter(current.__contains__, names):  # the source may have changed under the caller
        unit = name.split(".")[0]
        # Nobody should have to wait for the background, so it takes no unit's lock.
        if in_background and _is_taken(folder, unit):
            continue
        with contextlib.nullcontext(1) if in_background else _lock(folder, unit) as is_ours:
            if is_ours and cache.read(unit, target) is None:
                try:
                    content = build(unit)
                except Exception:
                    failure.write_text(traceback.format_exc())
                    folders.share(failure, 0o644)
                    raise
                cache.write(folder / name, content)


def _is_taken(folder: Path, unit: str) -> bool:
    with folders.try_lock(folder, unit) or contextlib.nullcontext() as lock:
        return lock is None


def _lock(folder: Path, unit: str) -> contextlib.AbstractContextManager[object]:
    for _ in range(3):  # another process may only be looking
        if lock := folders.try_lock(folder, unit):
            return lock
        time.sleep(0.005)
    return contextlib.nullcontext()


def _quickly(unit: str) -> bytes:
    from solvers.kernels.compiling import numba_private

    numba_private.only_translate()
    return pickle.dumps(numba_private.build(unit, UNITS[unit].entries()))


def _by_numba_alone(unit: str) -> bytes:
    for entry in UNITS[unit].entries():
        compiled_by_numba_alone(entry)
    return b""
