"""`anynash solve` with a batch: a game in each file."""

import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import msgspec

from app.cli.exits import BAD_INPUT, INTERRUPTED
from app.cli.files import loaded, read_game
from app.cli.waiting import progress_bar
from solvers.core.any_game import AnyGame
from solvers.core.errors import InvalidInput
from solvers.core.validation import validated
from solvers.formats.batches.batch import batch_of
from solvers.running.batches.solving import BatchSolving
from solvers.running.forms import describe
from solvers.running.request import Request
from solvers.running.result import refused

_NAMES = ("row_labels", "column_labels", "notes")
Entries = Iterator[dict[str, Any]]


def solve_files(
    paths: Sequence[Path],
    reading: dict[str, Any],
    fields: dict[str, Any],
    url: str | None,
    interrupted: Callable[[], bool],
) -> int:
    """Prints a line of JSON for each file, in order. Returns the exit code."""
    request = validated(Request, fields)
    assert request.checked_options
    games: list[AnyGame | InvalidInput] = []
    with progress_bar("Reading", len(paths), games.__len__):
        for path in paths:
            games.append(
                InvalidInput("interrupted") if interrupted() else _game_or_error(path, reading)
            )
    good = [game for game in games if isinstance(game, AnyGame)]
    solving = partial(_on_service, url) if url else _here
    entries = solving(good, request, interrupted) if good else iter(())
    has_errors = False
    for path, game in zip(paths, games, strict=True):
        if isinstance(game, InvalidInput):
            entry = refused(request.algorithm, game).to_entry()
        else:
            about = describe(game, "auto") | {"notes": game.notes}
            entry = next(entries) | {name: about[name] for name in _NAMES if name in about}
        has_errors |= bool(entry["error"])
        name = str(path).encode(errors="replace").decode()
        sys.stdout.buffer.write(msgspec.json.encode({"file": name} | entry) + b"\n")
    if interrupted():
        return INTERRUPTED
    return BAD_INPUT if has_errors else 0


def _game_or_error(path: Path, reading: dict[str, Any]) -> AnyGame | InvalidInput:
    try:
        return read_game(loaded(path), reading)
    except InvalidInput as error:
        return error
    except OSError as error:
        return InvalidInput(str(error.strerror))


def _here(games: list[AnyGame], request: Request, interrupted: Callable[[], bool]) -> Entries:
    batch = batch_of(partial(games.__getitem__, at) for at in range(len(games)))
    solving = BatchSolving(
        batch, request.model_copy(update={"parallel": 1}), request.parallel, interrupted
    )
    with progress_bar("Solving", len(games), lambda: solving.finished):
        return (result.to_entry() for result in solving.finish())


def _on_service(
    url: str, games: list[AnyGame], request: Request, interrupted: Callable[[], bool]
) -> Entries:
    from app.cli.remote import Remote

    body = {"games": [msgspec.Raw(game.to_json()) for game in games]}
    content = msgspec.json.encode(body | request.model_dump(exclude_unset=True))
    remote = Remote(url, "batches", content=content)
    with progress_bar("Solving", len(games), lambda: remote.latest["finished"]):
        return iter(remote.finish(interrupted)["results"])
