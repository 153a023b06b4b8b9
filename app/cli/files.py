"""The arguments and flags of every command that reads a game."""

import functools
import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from app.cli.exits import BAD_INPUT, leave

File = Annotated[Path | None, Argument(metavar="FILE", help="A game in any format; or pipe it in.")]
BFile = Annotated[Path | None, Argument(metavar="B_FILE", help="B, if FILE is only A.")]

_SWITCHES = {
    "symmetric": "One square matrix, and B is its transpose.",
    "minimize": "The numbers are costs.",
}
_SETTINGS = {
    "missing": "The value of a blank, dashed or NaN cell.",
    "format": "json, nfg, efg, gamut, gametracer, lrs, gte or table.",
    "encoding": "A code page, such as cp1251.",
    "delimiter": "comma, semicolon, tab, bar, space or aligned.",
    "decimal": "point or comma.",
    "labels": "none, rows, columns or both.",
    "layout": "single, blocks, pairs, columns, rows, long, records or outcomes.",
    "first": "row or column: whose payoffs come first.",
    "summaries": "drop or keep a total or an average.",
    "orient": "columns or index: what a JSON table's outer keys name.",
    "sheets": "One or two of a workbook's sheets, as A,B.",
    "shape": "A table's rows and columns of payoffs, as 3x4.",
    "entrants": "The two columns of a log that say who met, as white,black.",
    "results": "The columns of a log that say how it went.",
    "scoring": "winner, loser, higher, lower, wins or mean.",
    "codes": "What stands for the first, the second and a draw, as 1,2,0.",
    "weights": "The column of a log with the matches behind each line.",
    "seats": "pool or keep a against b and b against a.",
    "undecided": "draw or skip a line with no result.",
}


def with_reading_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the flags. Its `reading` argument gets those that were set."""

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        given = {name: arguments.pop(name) for name in _SWITCHES | _SETTINGS}
        command(**arguments, reading={name: value for name, value in given.items() if value})

    flags = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=False if name in _SWITCHES else None,
            annotation=Annotated[
                bool if name in _SWITCHES else str | None, Option(f"--{name}", help=text)
            ],
        )
        for name, text in (_SWITCHES | _SETTINGS).items()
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


def read_game(files: list[tuple[str, bytes]], reading: dict[str, Any]) -> Any:
    from solvers.core.limits import DEFAULT_LIMITS
    from solvers.core.validation import validated
    from solvers.formats import ReadOptions, read_files

    return read_files(files, DEFAULT_LIMITS, validated(ReadOptions, reading))
