"""The files that hold compiled units, and the locks on them."""

import contextlib
import fcntl
import functools
import hashlib
import os
import platform
import re
import shutil
import stat
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import numba

from solvers.kernels.compiling.targets import Target

KERNELS = Path(__file__).parents[1]
FAILURE = "failure"  # such a file says why the quick way of compiling is not used
_NAME = "anynash-kernels"
_OWN_FOLDER = KERNELS / "__pycache__" / _NAME
_IN_EVERY_UNIT = "arrays jit simd compiling/dispatchers compiling/lanes compiling/numba_private"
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
    shared = [(KERNELS / f"{name}.py").read_bytes() for name in _IN_EVERY_UNIT.split()]
    tools = numba.__version__, sys.version_info[:2], sys.abiflags, sys.platform, platform.machine()
    parts = repr((target, tools)).encode(), b"".join([*shared, *map(source_of, used)])
    return ".".join([unit, *(hashlib.sha256(part).hexdigest()[:16] for part in parts)])


def _folders() -> Iterator[Path]:
    """Each is a place to read from. Those past the first that can be written are not used."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen).absolute() / _NAME
    yield _OWN_FOLDER
    yield Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / _NAME
    with contextlib.suppress(OSError):
        folder = Path(tempfile.gettempdir()) / f"{_NAME}-{os.getuid()}"
        folder.mkdir(0o700, exist_ok=True)
        facts = folder.lstat()  # another user could have made it, and filled it with their code
        if facts.st_uid == os.getuid() and stat.S_ISDIR(facts.st_mode) and not facts.st_mode & 0o22:
            yield folder


@functools.cache
def places() -> tuple[list[Path], Path | None]:
    """The folders to read, and the one to write, if there is any."""
    readable = []
    for folder in _folders():
        readable.append(folder)
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return readable, folder
    return readable, None


def read(unit: str, target: Target) -> bytes | None:
    """None if there is no such file, or it is damaged."""
    for folder in places()[0]:
        path = folder / file_name(unit, target)
        with contextlib.suppress(OSError):
            data = path.read_bytes()
            if data[:_DIGEST_BYTES] == hashlib.sha256(data[_DIGEST_BYTES:]).digest():
                _mark_used(path)
                return data[_DIGEST_BYTES:]
    return None


def _mark_used(path: Path) -> None:
    with contextlib.suppress(OSError):
        if path.stat().st_mtime < time.time() - 86_400:
            path.touch()


def write(path: Path, content: bytes) -> None:
    partial = path.with_name(f"{path.name}.{os.urandom(4).hex()}.partial")
    partial.write_bytes(hashlib.sha256(content).digest() + content)
    partial.replace(path)


def try_lock(folder: Path, name: str) -> IO[bytes] | None:
    """It is held until every process that has the file open has closed it, or died."""
    file = os.fdopen(os.open(folder / f"{name}.lock", os.O_RDONLY | os.O_CREAT, 0o666), "rb")
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        file.close()
        return None
    return file


def remove_stale(folder: Path, current: list[str]) -> None:
    """A folder outside the package may serve other installations, so there only the unused go."""
    sources = {(name.split(".")[0], name.split(".")[2]) for name in current}
    for path in [*folder.iterdir(), *folder.parent.glob(_FORMER_CACHE)]:
        parts = path.name.split(".")
        with contextlib.suppress(OSError):
            is_replaced = folder == _OWN_FOLDER and (*parts[:1], *parts[2:3]) not in sources
            is_unused = path.stat().st_mtime < time.time() - _STALE_S
            if (is_replaced or is_unused) and parts[-1] != "lock":
                shutil.rmtree(path) if path.is_dir() else path.unlink()
