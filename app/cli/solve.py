"""`anynash solve`."""

import gc
import os
import signal
import sys
import threading
from pathlib import Path
from typing import Annotated, Any

import msgspec
from typer import Argument, Exit, Option

from app.cli.display import live_status, print_job
from app.cli.exits import BAD_INPUT, FAILURE, INTERRUPTED, leave, refusing_bad_input
from app.cli.files import loaded, read_game, with_reading_flags

Text = str | None


@with_reading_flags
def solve(
    files: Annotated[
        list[Path],
        Argument(
            metavar="FILE...",
            help="A game in any format; A and then B; or many games. - is standard input.",
        ),
    ],
    each: Annotated[
        bool, Option("--each", help="Every file is a game, even if there are two.")
    ] = False,
    algorithm: str = "auto",
    option: Annotated[
        list[str] | None, Option(metavar="NAME=VALUE", help="For the algorithm.")
    ] = None,
    arithmetic: Annotated[str, Option(help="auto, float or exact.")] = "auto",
    deadline: Annotated[float, Option(help="Seconds.")] = 30,
    budget: Annotated[float | None, Option(help="Seconds of the solver's own time.")] = None,
    max_steps: int | None = None,
    target_epsilon: float = 0,
    seed: int = 0,
    parallel: Annotated[int, Option(help="Searches to race; with many games, threads.")] = 1,
    json: Annotated[bool, Option("--json", help="Print the job alone, as JSON.")] = False,
    url: Annotated[Text, Option(help="Solve on this service. Its key is ANYNASH_API_KEY.")] = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Solve a game, here or on a running service. Ctrl-C prints the best so far.

    Many games give a line of JSON each. The options from --format on are needed only when a file
    is ambiguous.
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    fields: dict[str, Any] = {
        "algorithm": algorithm,
        "options": _options(option or []),
        "arithmetic": arithmetic,
    }
    limits = {"deadline_s": deadline, "budget_s": budget, "max_steps": max_steps}
    goal = {"target_epsilon": target_epsilon, "seed": seed, "parallel": parallel}
    fields |= {name: value for name, value in (limits | goal).items() if value is not None}
    interrupted = threading.Event()
    with refusing_bad_input():
        solving = None if each or len(files) > 2 else _start(loaded(*files), reading, fields, url)
        signal.signal(signal.SIGINT, lambda *_: interrupted.set())
        if solving is None:
            from app.cli.many import solve_files

            raise Exit(solve_files(files, reading, fields, url, interrupted.is_set))
        with live_status(solving.status, deadline, shown=not json):
            job = solving.finish(interrupted.is_set)
    if json:
        sys.stdout.buffer.write(msgspec.json.encode(job) + b"\n")
    else:
        print_job(job)
    if job["status"] == "failed":
        leave(job["error"], FAILURE)
    raise Exit(INTERRUPTED if job["status"] == "cancelled" else 0)


def _start(
    files: list[tuple[str, bytes]], reading: dict[str, Any], fields: dict[str, Any], url: str | None
) -> Any:
    """None if two files turn out to be a game each."""
    gc.disable()  # importing makes many objects and no garbage
    try:
        if url:
            from app.cli.remote import post_files

            return post_files(url, files, reading | fields)
        from app.cli.local import Local

        return Local(read_game(files, reading), fields)
    except ValueError as error:
        if len(files) == 2 and "has both players' payoffs" in str(error):
            return None
        raise
    finally:
        gc.freeze()
        gc.enable()


def _options(settings: list[str]) -> dict[str, Any]:
    import json

    options = {}
    for setting in settings:
        name, equals, text = setting.partition("=")
        if not equals:
            leave(f"--option {setting!r} should be NAME=VALUE", BAD_INPUT)
        try:
            options[name] = json.loads(text)
        except ValueError:
            options[name] = text
    return options
