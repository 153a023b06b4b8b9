"""The arguments and flags of every command that reads a game."""

import functools
import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from app.cli.exits import BAD_INPUT, leave
from app.cli.flags import SETTINGS, SWITCHES

if TYPE_CHECKING:
    from solvers.core.any_game import AnyGame

File = Annotated[Path | None, Argument(metavar="FILE", help="A game in any format; or pipe it in.")]
BFile = Annotated[Path | None, Argument(metavar="B_FILE", help="B, if FILE is only A.")]


def with_reading_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the flags. Its `reading` argument gets those that were set."""

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        given = {name: arguments.pop(name) for name in SWITCHES | SETTINGS}
        command(**arguments, reading={name: value for name, value in given.items() if value})

    flags = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=False if name in SWITCHES else None,
            annotation=Annotated[
                bool if name in SWITCHES else str | None, Option(f"--{name}", help=text)
            ],
        )
        for name, text in (SWITCHES | SETTINGS).items()
    ]
    own = [p for p in inspect.signature(command).parameters.values() if p.name != "reading"]
    run.__signature__ = inspect.Signature(own + flags)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in own + flags}
    return run


def loaded(*paths: Path | None) -> list[tuple[str, bytes]]:
    """Each file's name and bytes. With none, or with -, it is standard input's."""
    if not any(paths):
        if sys.stdin is None or sys.stdin.isatty():
            leave("name a file with the game, or pipe it in; -h gives help", BAD_INPUT)
        paths = (Path("-"),)
    return [
        ("", sys.stdin.buffer.read()) if str(path) == "-" else (path.name, path.read_bytes())
        for path in paths
        if path is not None
    ]


def read_game(files: list[tuple[str, bytes]], reading: dict[str, Any]) -> "AnyGame":
    from solvers.core.limits import DEFAULT_LIMITS
    from solvers.core.validation import validated
    from solvers.formats import ReadOptions, read_files

    return read_files(files, DEFAULT_LIMITS, validated(ReadOptions, reading))
