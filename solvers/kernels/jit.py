"""How kernels are compiled and where the machine code is cached."""

import functools
import hashlib
import logging
import os
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding
from numba.core.codegen import get_host_cpu_features
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys
from numba.extending import overload, register_jitable

F = TypeVar("F", bound=Callable[..., Any])

FLOATS, INTS, MATRIX = numba.float64[::1], numba.int64[::1], numba.float64[:, ::1]
SINGLES = numba.float32[::1]
STACK = numba.types.Array(numba.float64, 3, "C", readonly=True)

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


def allocating(function: F) -> F:
    """A kernel that makes arrays, for other kernels that do."""
    return cast(F, numba.njit(**_INNER_FLAGS | {"_nrt": True})(function))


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


def compile_kernels(*wanted: Any) -> None:
    """Load these kernels from the cache, or all if none is named, so that no search waits for one.
    If the cache lacks any, all are compiled now."""
    for dispatcher in wanted if wanted and _is_cache_whole() else _all_kernels():
        compile_kernel(dispatcher)


def _all_kernels() -> Iterator[Any]:
    if not _is_cache_whole() and not all(dispatcher.signatures for dispatcher in _entries):
        message = "Compiling anynash's kernels for this processor; this takes a few minutes."
        logging.getLogger(__name__).warning(message)
    return iter(_entries)


@functools.cache
def _is_cache_whole() -> bool:
    directory = _cache_directory()
    return directory is not None and len(list(directory.rglob("*.nbc"))) >= len(_entries)


@functools.cache
def compile_kernel(dispatcher: Any) -> None:
    with _compiling:
        if dispatcher.signatures:
            return
        if directory := _cache_directory():
            previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(directory)
            dispatcher.enable_caching()
            numba.config.CACHE_DIR = previous
        if not _load_without_compiler(dispatcher):
            dispatcher.compile(_entries[dispatcher])
        dispatcher.disable_compile()


def _load_without_compiler(dispatcher: Any) -> bool:
    """Numba sets up its whole compiler before it reads a cache, which takes a third of a second."""
    try:
        with global_compiler_lock:
            rtsys.initialize(dispatcher.targetctx)
            loaded = dispatcher._cache._load_overload(_entries[dispatcher], dispatcher.targetctx)  # noqa: SLF001
            if loaded is not None:
                dispatcher.targetctx.insert_user_function(
                    loaded.entry_point, loaded.fndesc, [loaded.library]
                )
                dispatcher.add_overload(loaded)
    except (AttributeError, TypeError, OSError):  # these are not Numba's public names
        return False
    return loaded is not None


@functools.cache
def _cache_directory() -> Path | None:
    # Numba notices edits to a kernel's own file only, not to the kernels that it calls.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    processor = numba.config.CPU_NAME or binding.get_host_cpu_name(), numba.config.CPU_FEATURES
    machine = processor, get_host_cpu_features(), numba.__version__, sys.version_info[:2]
    name = f"kernels-{hashlib.sha256(sources + repr(machine).encode()).hexdigest()[:16]}"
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
