"""A folder of kernels as one unit, whose entries run compiled once it is loaded, and until then as
Python. A call never waits for the compiler."""

import functools
import importlib
import logging
import pickle
import pkgutil
import threading
import time
from typing import Any

import numba
import numpy as np

from solvers.forks import no_forks
from solvers.interrupt import watching
from solvers.kernels.compiling import cache, compilers
from solvers.kernels.compiling.dispatchers import compiled_by_numba_alone
from solvers.kernels.compiling.functions import Entry, Function
from solvers.kernels.compiling.targets import Target, usable_targets

LOADED: set[str] = set()
_LOOK_EVERY_S = 0.25
_PATIENCE_S = 1  # in Python, before a unit is compiled ahead of the rest
_loading = threading.RLock()
_log = logging.getLogger("anynash")


class Unit:
    def __init__(self, name: str) -> None:
        self.name = name
        self.target: Target | None = None  # what its code was compiled for
        self._entries: list[Entry] = []
        self.calls: list[Function] = []
        self._look_at, self._python_s = 0.0, 0.0

    @property
    def is_loaded(self) -> bool:
        return self.name in LOADED

    def add(self, entry: Entry) -> Function:
        calls, at = self.calls, len(self.calls)
        self._entries.append(entry)
        calls.append(functools.partial(self._call_unloaded, at))
        return functools.wraps(entry.function)(lambda *arguments: calls[at](*arguments))

    @no_forks()
    def entries(self) -> list[Entry]:
        """In an order that does not depend on what was imported first."""
        for module in pkgutil.iter_modules([str(cache.KERNELS / self.name)]):
            importlib.import_module(f"solvers.kernels.{self.name}.{module.name}")
        return sorted(self._entries, key=lambda entry: entry.function.__module__)

    def load(self) -> bool:
        """From the cache, if it is there."""
        if self.is_loaded or numba.config.DISABLE_JIT:
            return self.is_loaded
        for target in usable_targets():
            if (content := cache.read(self.name, target)) is not None:
                self.install(content)
                self.target = target
                break
        return self.is_loaded

    def install(self, content: bytes = b"") -> None:
        """With no content, Numba compiles it here, or finds it in its own cache."""
        entries = self.entries()
        with no_forks(), _loading, watching(None):
            if self.is_loaded:
                return
            dispatchers = _loaded(content, entries) or [*map(compiled_by_numba_alone, entries)]
            by_entry = dict(zip(entries, dispatchers, strict=True))
            self.calls[:] = [by_entry[entry] for entry in self._entries]
            LOADED.add(self.name)

    def call_as_python(self, at: int, *arguments: Any) -> Any:
        with np.errstate(all="ignore"):
            return _as_numba_gives(self._entries[at].function(*arguments))

    def _call_unloaded(self, at: int, *arguments: Any) -> Any:
        if (started := time.monotonic()) >= self._look_at and not numba.config.DISABLE_JIT:
            self._look_at = started + _LOOK_EVERY_S
            if not self.load():
                compilers.start_unasked([self.name] if self._python_s > _PATIENCE_S else [])
        if self.is_loaded:
            return self.calls[at](*arguments)
        try:
            return self.call_as_python(at, *arguments)
        finally:
            self._python_s += time.monotonic() - started


UNITS = {name: Unit(name) for name in compilers.BY_NEED}


def add_entry(function: Function, argument_types: tuple[Any, ...], allocates: bool) -> Function:
    return UNITS[function.__module__.split(".")[2]].add(Entry(function, argument_types, allocates))


def _loaded(content: bytes, entries: list[Entry]) -> list[Any] | None:
    try:
        from solvers.kernels.compiling.numba_private import load

        return load(pickle.loads(content), entries) if content else None
    except Exception:
        _log.debug("Numba's private names have changed", exc_info=True)
        return None


def _as_numba_gives(result: Any) -> Any:
    if type(result) is tuple:
        return tuple(map(_as_numba_gives, result))
    return result.item() if isinstance(result, np.generic) else result
