"""Saying that kernels are being compiled: a bar on a terminal or in a notebook, or a log line."""

import contextlib
import functools
import logging
import sys
import threading
from collections.abc import Callable
from typing import Any

from solvers.forks import no_forks

_TITLE = "Compiling anynash's kernels"
_LINE = f"{_TITLE}, once for this installation. `anynash compile` does that ahead of time."
_showing = threading.Lock()


class Progress:
    """Of several threads that wait at once, one shows it."""

    def __init__(self, total: int) -> None:
        self._stack = contextlib.ExitStack()
        self.show: Callable[[int], object] = lambda done: None
        if not _showing.acquire(blocking=False):
            return
        self._stack.callback(_showing.release)
        if _is_notebook():
            self._in_notebook(total)
        elif sys.stderr and sys.stderr.isatty():
            self._on_terminal(total)
        else:
            _log_once()

    def close(self) -> None:
        self._stack.close()

    def _in_notebook(self, total: int) -> None:
        views: Any = sys.modules["IPython.display"]
        handle, shown = views.display(views.HTML(""), display_id=True), set()

        def show(done: int) -> None:
            if done not in shown:
                shown.add(done)
                bar = f'<progress value="{done}" max="{total}"></progress>'
                handle.update(views.HTML(f"<label>{_TITLE}, once {bar}</label>"))

        self.show = show
        self._stack.callback(handle.update, views.HTML(""))

    @no_forks()
    def _on_terminal(self, total: int) -> None:
        import rich
        from rich import progress
        from rich.console import Console

        shared = rich.get_console()  # two that drew on one terminal would garble it
        bar = progress.Progress(
            *(_TITLE + ", once", progress.BarColumn(), progress.MofNCompleteColumn()),
            progress.TimeElapsedColumn(),
            console=shared if shared.stderr else Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        task = self._stack.enter_context(bar).add_task("", total=total)
        self.show = lambda done: bar.update(task, completed=done)


@functools.cache
def _log_once() -> None:
    logging.getLogger("anynash").warning(_LINE)


def _is_notebook() -> bool:
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return hasattr(shell, "kernel") and "IPython.display" in sys.modules
