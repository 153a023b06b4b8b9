"""Starting the processes that compile. They outlive whoever started them, and share none of its
files. Each holds a lock in the cache. So however many ask, there is one in the background, and at
most one for each core in the foreground."""

import logging
import os
import time
from collections.abc import Sequence

from solvers.forks import no_forks
from solvers.kernels.compiling import cache, folders, settings
from solvers.kernels.compiling.targets import Target, usable_targets
from solvers.spawning import start_python

# Small games come first. Within a request, the slowest to compile goes first.
BY_NEED = ["small_games", "proving", "numbers", "measuring", "pivoting", "learning"]
BY_NEED += ["listing", "walking", "supports", "trees", "players", "subdivision"]
_SLOWEST_FIRST = ["pivoting", "small_games", "proving", "learning", "walking"]
_PROGRAM = "solvers.kernels.compiling.compiler"
_RETRY_S = 60
_last_unasked: dict[str, float] = {}
_has_warned = False


def start_unasked(urgent: Sequence[str] = (), is_needed: bool = True) -> None:
    """Compile all in the background, or else just these now, unless the user has said not to."""
    if os.environ.get("ANYNASH_BACKGROUND_COMPILE", "").lower() in ("0", "false", "no", "off"):
        return
    key, now = ",".join(urgent), time.monotonic()
    if now >= _last_unasked.get(key, -_RETRY_S) + _RETRY_S:
        _last_unasked[key] = now
        try:
            if urgent:
                start_foreground(urgent, usable_targets()[0])
            else:
                _start("background", BY_NEED, usable_targets()[0])
        except OSError as error:
            if is_needed:
                warn_of_no_cache(error)


def warn_of_no_cache(error: OSError) -> None:
    global _has_warned
    if not _has_warned:
        _has_warned = True
        logging.getLogger("anynash").warning(
            "anynash cannot cache its kernels: %s. Small games run as Python, some hundreds of "
            "times slower, and each process compiles anew for a large one. NUMBA_CACHE_DIR "
            "chooses another folder.",
            error,
        )


def start_foreground(units: Sequence[str], target: Target) -> int:
    """Returns how many processes it started. Raises OSError if none can be."""
    units = [*filter(units.__contains__, dict.fromkeys(_SLOWEST_FIRST + BY_NEED))]
    slots = [f"core-{at}" for at in range(_cores())]
    free = [slot for slot in slots if not is_locked(slot)]
    untaken = sum(not is_locked(unit) for unit in units)
    wanted = min(untaken, len(units) - (len(slots) - len(free)))
    return sum(_start(slot, units, target) for slot in free[: max(wanted, 0)])


@no_forks()  # or the child would go on holding the lock
def is_locked(name: str) -> bool:
    if lock := folders.lock(name)[1]:
        lock.close()
    return lock is None


@no_forks()
def _start(role: str, units: Sequence[str], target: Target) -> bool:
    """The lock is taken here and handed over, so there is no moment at which it seems free."""
    folders.check_again()
    folder, lock = folders.lock(role)
    if not lock:
        return False
    names = [cache.file_name(unit, target) for unit in units]
    with lock:
        start_python(
            _PROGRAM,
            *(role, folder, *names),
            settings=settings.for_compiler(target),
            folder=folder,  # Numba also takes settings from a file in the working directory
            detached=True,
            stdin=lock,
        ).wait()
    return True


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
