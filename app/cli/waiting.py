"""What a terminal shows while the command works. It goes to standard error, and is wiped."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from anynash_view.words import counted
from app.cli.text import printable

_NOTICED_BYTES = 200_000
_ROUNDING_LEVEL, _PATIENCE_S = 1e-11, 2
_PROVING = f"\nOnly the proof is left. --target-epsilon {_ROUNDING_LEVEL} would stop without it."


class Status(NamedTuple):
    epsilon: float | None
    steps: int
    elapsed_s: float | None = None  # on the job's clock, if that is not this process's
    found: int = 0  # equilibria listed so far


@contextlib.contextmanager
def live(current: Callable[[], Any], shown: bool = True) -> Iterator[None]:
    if not (shown and sys.stderr.isatty()):
        yield
        return
    import rich
    from rich.live import Live

    # Rich's own console, so that the compiler's progress bar draws beneath this and not over it.
    rich.reconfigure(stderr=True, markup=False, highlight=False, emoji=False)
    with Live(get_renderable=current, transient=True, refresh_per_second=10):
        yield


def busy(doing: str, shown: bool = True) -> contextlib.AbstractContextManager[None]:
    started = time.monotonic()
    return live(lambda: f"{printable(doing)}…   {time.monotonic() - started:.1f} s", shown)


def busy_reading(files: Sequence[tuple[str, bytes]]) -> contextlib.AbstractContextManager[None]:
    size, names = sum(len(data) for _, data in files), (n or "the input" for n, _ in files)
    is_packed = any(data.startswith((b"\x1f\x8b", b"PK")) for _, data in files)
    is_slow = size * (10 if is_packed else 1) > _NOTICED_BYTES
    return busy(f"Reading {' and '.join(names)} ({size / 1e6:.1f} MB)", is_slow)


def solving(
    status: Callable[[], Status], deadline_s: float
) -> contextlib.AbstractContextManager[None]:
    started = time.monotonic()

    def line() -> str:
        epsilon, steps, elapsed_s, found = status()
        level = "ε …" if epsilon is None else f"ε {epsilon:.3e}"
        level = counted(found, "equilibrium", "equilibria") if found else level
        spent = time.monotonic() - started if elapsed_s is None else elapsed_s
        text = f"{level}   {counted(steps, 'step')}   {max(deadline_s - spent, 0):.1f} s left"
        is_only_proving = not found and epsilon is not None and epsilon < _ROUNDING_LEVEL
        return text + _PROVING if is_only_proving and spent > _PATIENCE_S else text

    return live(line)


def progress_bar(
    doing: str, total: int, finished: Callable[[], int]
) -> contextlib.AbstractContextManager[None]:
    if not sys.stderr.isatty():  # spares the import
        return contextlib.nullcontext()
    from rich.progress import MofNCompleteColumn, Progress

    bar = Progress(*Progress.get_default_columns(), MofNCompleteColumn())
    task = bar.add_task(doing, total=total)

    def current() -> Progress:
        bar.update(task, completed=finished())
        return bar

    return live(current)
