"""Which folders hold the cache, and the locks in them.

Each is read in turn, up to the first that can take new files. That one is written.
"""

import contextlib
import fcntl
import functools
import logging
import os
import stat
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from solvers.forks import no_forks

_NAME = "anynash-kernels"
OWN = Path(__file__).parents[1] / "__pycache__" / _NAME
ROOM_BYTES = 2**20  # more than any unit takes
_READ_ONLY = "it is read-only"
_faults: dict[Path, str | None] = {}  # why each folder that was tried takes no files
_told: set[Path] = set()


def searched() -> Iterator[Path]:
    """A folder is tried for writing only when the caller has not found its file there."""
    for folder in _candidates():
        yield folder
        if not _fault(folder):
            return


def writable() -> Path:
    """Raises OSError if there is none. Says once why any was passed over, unless it is simply
    read-only, as an installed package often is."""
    tried = [*searched()]
    if _faults[chosen := tried[-1]]:
        causes = "; ".join(f"{folder}: {_faults[folder]}" for folder in tried)
        raise OSError(f"no folder can hold the cache ({causes})")
    for folder in tried[:-1]:
        if _faults[folder] != _READ_ONLY and folder not in _told:
            _told.add(folder)
            logging.getLogger("anynash").warning(
                "anynash cannot keep its kernels in %s (%s), so they go in %s.",
                *(folder, _faults[folder], chosen),
            )
    return chosen


def check_again() -> None:
    """The disk may have filled since, or the folder been deleted."""
    folder = writable()
    _faults[folder] = _try_writing(folder)


def lock(name: str) -> tuple[Path, IO[bytes] | None]:
    """`try_lock` in the first folder where that works."""
    while True:
        folder = writable()
        try:
            folder.mkdir(parents=True, exist_ok=True)
            return folder, try_lock(folder, name)
        except OSError as error:
            _faults[folder] = _described(error)


def try_lock(folder: Path, name: str) -> IO[bytes] | None:
    """It is held until every process that has the file open has closed it, or died."""
    path = folder / f"{name}.lock"
    with contextlib.ExitStack() as unless_locked:
        file = unless_locked.enter_context(path.open("a+b"))  # NFS locks only what can be written
        share(path, 0o666)
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return None
        unless_locked.pop_all()
    return file


def share(path: Path, most: int) -> None:
    """Whoever may use the folder may use the file, whatever the umask of the one who made it."""
    with contextlib.suppress(OSError):
        mode = path.parent.stat().st_mode & most
        if stat.S_IMODE(path.stat().st_mode) != mode:
            path.chmod(mode)


@functools.cache
def _named_folders() -> list[Path]:
    """As the environment and the working directory first were."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    parents = filter(None, [chosen, str(OWN.parent), home])
    return [Path(parent).absolute() / _NAME for parent in parents]


def _candidates() -> Iterator[Path]:
    yield from _named_folders()
    with contextlib.suppress(OSError):
        with no_forks():
            folder = Path(tempfile.gettempdir()) / f"{_NAME}-{os.getuid()}"
        folder.mkdir(0o700, exist_ok=True)
        facts = folder.lstat()  # another user could have made it, and filled it with their code
        if facts.st_uid == os.getuid() and stat.S_ISDIR(facts.st_mode) and not facts.st_mode & 0o22:
            yield folder


def _fault(folder: Path) -> str | None:
    if folder not in _faults:
        _faults[folder] = _try_writing(folder)
    return _faults[folder]


@no_forks()
def _try_writing(folder: Path) -> str | None:
    """Do all that a compiler will, so that a fault shows now and not after a minute's work."""
    try:
        _open_all(folder, "rb")
        if _is_read_only(folder):
            return _READ_ONLY
        folder.mkdir(parents=True, exist_ok=True)
        _open_all(folder, "r+b", ".lock")
        with tempfile.TemporaryFile(dir=folder) as file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:
                return f"files cannot be locked there: {error.strerror}"
            file.write(os.urandom(ROOM_BYTES))  # zeros might be compressed
    except OSError as error:
        return _described(error)
    return None


def _open_all(folder: Path, mode: str, ending: str = "") -> None:
    for path in folder.iterdir() if os.path.isdir(folder) else ():
        if path.name.endswith(ending) and path.suffix != ".partial":
            with contextlib.suppress(FileNotFoundError, IsADirectoryError):
                path.open(mode).close()


def _is_read_only(folder: Path) -> bool:
    nearest = next(filter(os.path.exists, (folder, *folder.parents)))
    return nearest.is_dir() and not os.access(nearest, os.W_OK, effective_ids=True)


def _described(error: OSError) -> str:
    cause = error.strerror or str(error)
    return f"{Path(error.filename).name}: {cause}" if isinstance(error.filename, str) else cause
