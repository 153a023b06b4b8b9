"""Getting units ready before a search, by loading them or by waiting for a compiler."""

import time
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from pathlib import Path

import numba

from solvers.kernels.compiling import cache, compilers, folders
from solvers.kernels.compiling.progress import Progress
from solvers.kernels.compiling.targets import Target, portable_targets, usable_targets
from solvers.kernels.compiling.units import UNITS

_POLL_S = 0.02
_SPARE_STARTS = 3  # beyond one for each unit, since a compiler may be killed
_LONGEST_WAIT_S = 1800  # for a compiler that holds its lock and does nothing


def load(units: Iterable[str] = UNITS) -> list[str]:
    """Whichever the cache has. Returns the rest, which run as Python for now."""
    if numba.config.DISABLE_JIT:
        return []
    missing = [name for name in units if not UNITS[name].load()]
    # Portable code for the widest vectors is as good as this processor's own. Narrower is not.
    if any(unit.target in usable_targets()[2:] for unit in UNITS.values()):
        compilers.start_unasked(is_needed=False)
    return missing


def compile_the_rest() -> None:
    """In the background."""
    if load():
        compilers.start_unasked()


class Wait:
    """For some units to be compiled, which it starts on all cores."""

    def __init__(self, units: list[str], target: Target | None = None) -> None:
        self._units, self._target, self.missing = units, target, units
        self._starts_left = len(units) + _SPARE_STARTS
        self._give_up_at = time.monotonic() + _LONGEST_WAIT_S
        self._progress: Progress | None = None

    def is_over_after(self, seconds: float, watch: Callable[[], object] = lambda: None) -> bool:
        """Raises OSError if no other process can compile them."""
        ends = time.monotonic() + seconds
        while missing := [name for name in self.missing if not self._has(name)]:
            self.missing = missing
            if self._starts_left < 0 or time.monotonic() > self._give_up_at:
                raise OSError(f"the compiler keeps failing; see {folders.writable()}")
            self._starts_left -= compilers.start_foreground(
                missing, self._target or usable_targets()[0]
            )
            self._progress = self._progress or Progress(len(self._units))
            self._progress.show(len(self._units) - len(missing))
            watch()
            if time.monotonic() >= ends:
                return False
            time.sleep(_POLL_S)
        return True

    def close(self) -> None:
        if self._progress:
            self._progress.close()

    def _has(self, unit: str) -> bool:
        return cache.read(unit, self._target) is not None if self._target else UNITS[unit].load()


def compile_here(units: Iterable[str], cause: OSError) -> None:
    """The last resort: it is slow, and cannot be interrupted."""
    compilers.warn_of_no_cache(cause)
    for name in units:
        UNITS[name].install()


def compile_all(portable: bool = False) -> list[Path]:
    """Fill the cache, and return the folders that hold it. Raises OSError if it cannot be done."""
    with suppress(OSError):
        for failure in [*folders.searched()][-1].glob(f"*.{cache.FAILURE}"):
            failure.unlink()
    targets = portable_targets() if portable else usable_targets()[:1]
    for target in targets:
        if missing := [name for name in UNITS if cache.read(name, target) is None]:
            with closing(Wait(missing, target)) as wait:
                wait.is_over_after(_LONGEST_WAIT_S * 2)
    files = [cache.find(name, target) for name in UNITS for target in targets]
    return sorted({found[0] for found in files if found})
