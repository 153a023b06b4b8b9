"""How kernels are compiled and where the machine code is cached."""

import functools
import hashlib
import logging
import os
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.extending import overload, register_jitable

F = TypeVar("F", bound=Callable[..., Any])

FLOATS, INTS, MATRIX = numba.float64[::1], numba.int64[::1], numba.float64[:, ::1]
SINGLES = numba.float32[::1]

# Hot kernels never allocate, so reference counting would be pure overhead.
_FLAGS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
_INNER_FLAGS = _FLAGS | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_entries: dict[Any, tuple[Any, ...]] = {}
_compiling = threading.Lock()


def inline(function: F) -> F:
    """A small kernel, merged into each kernel that calls it."""
    return cast(F, numba.njit(forceinline=True, **_INNER_FLAGS)(function))


def kernel(function: F) -> F:
    """A kernel that only other kernels call."""
    return cast(F, numba.njit(**_INNER_FLAGS)(function))


def portable(function: F) -> F:
    """A routine that is compiled when a kernel calls it and plain Python otherwise."""
    return cast(F, register_jitable(**_FLAGS)(function))


def compiled_by_type(modules: Mapping[Any, ModuleType]) -> Callable[[F], F]:
    """Make a kernel that calls the decorated Python function run its namesake in the module that
    belongs to the first argument's type."""

    def register(function: F) -> F:
        def choose(*types: Any) -> Any:
            namesake = getattr(modules[types[0]], function.__name__)
            return lambda *arguments: namesake(*arguments)

        overload(function, jit_options=_FLAGS | {"forceinline": True}, strict=False)(choose)
        return function

    return register


def entry(*argument_types: Any, allocates: bool = False) -> Callable[[F], F]:
    """A kernel that Python calls, with the one signature `compile_kernels` builds."""

    def register(function: F) -> F:
        flags = _FLAGS | {"_nrt": allocates}
        dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, **flags)(function)
        _entries[dispatcher] = argument_types
        return cast(F, dispatcher)

    return register


@functools.cache
def compile_kernels() -> None:
    """Load every kernel from the cache, or compile it, so that no search waits for one."""
    directory = _cache_directory()
    if directory is None or len(list(directory.rglob("*.nbc"))) < len(_entries):
        logging.getLogger(__name__).warning(
            "Compiling anynash's kernels; this takes a minute or two."
        )
    for dispatcher in _entries:
        compile_kernel(dispatcher)


@functools.cache
def compile_kernel(dispatcher: Any) -> None:
    with _compiling:
        if dispatcher.signatures:
            return
        if directory := _cache_directory():
            previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(directory)
            dispatcher.enable_caching()
            numba.config.CACHE_DIR = previous
        dispatcher.compile(_entries[dispatcher])
        dispatcher.disable_compile()


@functools.cache
def _cache_directory() -> Path | None:
    # Numba notices edits to a kernel's own file only, not to the kernels that it calls.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    name = f"kernels-{hashlib.sha256(sources).hexdigest()[:16]}"
    for parent in _cache_parents():
        try:
            (parent / name).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=parent / name).close()
        except OSError:
            continue
        return parent / name
    return None


def _cache_parents() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    yield Path(__file__).parent / "__pycache__"
    yield Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "anynash"
