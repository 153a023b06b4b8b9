"""The files that hold compiled units."""

import contextlib
import functools
import hashlib
import os
import platform
import re
import shutil
import sys
import time
from pathlib import Path

import numba

from solvers.kernels.compiling import folders
from solvers.kernels.compiling.targets import Target

KERNELS = Path(__file__).parents[1]
FAILURE = "failure"  # such a file says why the quick way of compiling is not used
_IN_EVERY_UNIT = ["arrays", "jit", "simd", "compiling/dispatchers", "compiling/lanes"]
_IN_EVERY_UNIT += ["compiling/numba_private", "compiling/settings"]
_IMPORT = re.compile(rb"from solvers\.kernels\.(?!compiling)(\w+)[. ]")
_FORMER_CACHE = "kernels-" + "[0-9a-f]" * 16
_DIGEST_BYTES = 32
_STALE_S = 14 * 86_400


@functools.cache
def source_of(folder: str) -> bytes:
    return b"".join(path.read_bytes() for path in sorted((KERNELS / folder).glob("*.py")))


@functools.cache
def file_name(unit: str, target: Target) -> str:
    """The unit, then digests of what it is compiled for and of all the source that goes into it."""
    used = [unit]
    for folder in used:
        used += sorted({name.decode() for name in _IMPORT.findall(source_of(folder))} - {*used})
    shared = [(KERNELS / f"{name}.py").read_bytes() for name in _IN_EVERY_UNIT]
    tools = numba.__version__, sys.version_info[:2], sys.abiflags, sys.platform, platform.machine()
    parts = repr((target, tools)).encode(), b"".join([*shared, *map(source_of, used)])
    return ".".join([unit, *(hashlib.sha256(part).hexdigest()[:16] for part in parts)])


def find(unit: str, target: Target) -> tuple[Path, bytes] | None:
    """The folder and the content. None if there is no such file, or it is damaged."""
    for folder in folders.searched():
        path = folder / file_name(unit, target)
        with contextlib.suppress(OSError):
            data = path.read_bytes()
            if data[:_DIGEST_BYTES] == hashlib.sha256(data[_DIGEST_BYTES:]).digest():
                _mark_used(path)
                return folder, data[_DIGEST_BYTES:]
    return None


def read(unit: str, target: Target) -> bytes | None:
    return found[1] if (found := find(unit, target)) else None


def _mark_used(path: Path) -> None:
    with contextlib.suppress(OSError):
        if path.stat().st_mtime < time.time() - 86_400:
            path.touch()


def write(path: Path, content: bytes) -> None:
    partial = path.with_name(f"{path.name}.{os.urandom(4).hex()}.partial")
    try:
        partial.write_bytes(hashlib.sha256(content).digest() + content)
        folders.share(partial, 0o644)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def remove_stale(folder: Path, current: list[str]) -> None:
    """A folder outside the package may serve other installations, so there only the unused go."""
    sources = {(name.split(".")[0], name.split(".")[2]) for name in current}
    for path in [*folder.iterdir(), *folder.parent.glob(_FORMER_CACHE)]:
        parts = path.name.split(".")
        with contextlib.suppress(OSError):
            is_replaced = folder == folders.OWN and (*parts[:1], *parts[2:3]) not in sources
            is_unused = path.stat().st_mtime < time.time() - _STALE_S
            if (is_replaced or is_unused) and parts[-1] != "lock":
                shutil.rmtree(path) if path.is_dir() else path.unlink()
